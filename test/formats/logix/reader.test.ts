import { describe, expect, test } from "vitest";
import { LimitError } from "../../../src/base/errors.js";
import { fileLimits } from "../../../src/files/limits.js";
import { readProgram, readProgramFiles } from "../../../src/formats/read-program.js";
import { slotsByName } from "../../../src/plc/program.js";
import { sliceProgram } from "../../../src/plc/slice.js";
import { folderWith } from "../../support/files.js";
import { addOn, after, controller, program, read, scans, task } from "./exports.js";

const slotOf = (code, name) => code.slots[slotsByName(code).get(name.toUpperCase())];
const column = (rows, name) => rows.map((row) => row[name]);

/** The slots that `Out` depends on. */
function cone(code) {
  const inputs = new Set([...code.slots.keys()].filter((slot) => code.slots[slot].role === "input"));
  return new Set(sliceProgram(code, [slotsByName(code).get("OUT")], inputs).slots);
}

function warningsOn(text) {
  const code = read(text);
  const slots = cone(code);
  const assumed = code.assumptions.filter((assumption) => assumption.slots.some((slot) => slots.has(slot)));
  return [...new Set([...code.warnings, ...assumed].map((warning) => warning.code))];
}

/** The inputs that `Out` depends on, and that stand for code that cannot be run. */
function unknownsOf(text) {
  const code = read(text);
  return [...cone(code)].map((slot) => code.slots[slot]).flatMap(({ name, standsFor }) => (standsFor ? [name] : []));
}

const DRIVE = `<DataType Name="Drive"><Members><Member Name="ZZZZZZZZZZDrive0" DataType="SINT" Hidden="true"/>
<Member Name="Run" DataType="BIT" Target="ZZZZZZZZZZDrive0" BitNumber="1"><Description>Running</Description></Member>
<Member Name="Speed" DataType="INT" Dimension="0"/><Member Name="Gain" DataType="REAL"/></Members></DataType>`;

describe("tags", () => {
  test("signals go by their aliases, with their roles and descriptions", () => {
    const described = (start, text) => `${start}><Description><![CDATA[${text}]]></Description></Tag>`;
    const code = read(
      controller(
        [
          described('<Tag Name="Start" TagType="Alias" AliasFor="Local:1:I.Data.0"', "Start\nbutton"),
          described('<Tag Name="Fan" DataType="Drive"', "Exhaust fan"),
          ..."Spare->Local:1:I.Data.5 Motor->Local:2:O.Data.3 Coil->Motor Hand:BOOL".split(" "),
          'Top:DINT=9 Constant="true"',
          'Peer:DINT TagType="Consumed"',
        ],
        ["[XIC(Start) ,XIC(Hand) ]XIO(Local:1:I.Data.1)XIC(Fan.Run)GRT(Peer,Top)OTE(coil)"],
        { types: DRIVE },
      ),
    );
    expect(slotOf(code, "Local:1:I.Data.0")).toMatchObject({ name: "Start", role: "input", label: "Start button" });
    expect(slotOf(code, "Coil")).toMatchObject({ name: "Motor", role: "output" });
    expect(slotOf(code, "Fan.Run")).toMatchObject({ role: "local", label: "Exhaust fan: Running" });
    const roles = ["Spare", "Local:1:I.Data.1", "Peer", "Hand", "Top"].map((name) => slotOf(code, name).role);
    expect(roles).toEqual(["input", "input", "input", "local", "constant"]);
  });

  test.each([
    ["by position", `<Data Format="L5K">[2,-7,1.50000000e+000]</Data>`],
    ["as bytes", "<Data>02 00 F9 FF 00 00 C0 3F</Data>"],
    [
      "by name, which comes first",
      `<Data Format="L5K">[0,0,0.0]</Data><Data Format="Decorated"><Structure DataType="Drive"><DataValueMember Name="Run" Value="1"/>
      <DataValueMember Name="Speed" Value="16#fff9"/><DataValueMember Name="Gain" Value="1.5"/></Structure></Data>`,
    ],
  ])("saved values are read %s", (_, data) => {
    const text = controller(
      [`<Tag Name="Fan" DataType="Drive">${data}</Tag>`, "Out:REAL"],
      ["XIC(Fan.Run)MUL(Fan.Speed,Fan.Gain,Out)"],
      { types: DRIVE },
    );
    expect(after(text).Out).toBe(-10.5);
  });

  test("a huge array costs only the elements that are used", () => {
    const code = read(controller("Log:DINT[1000,1000] Out:DINT", ["MOV(Log[999,2],Out)"]));
    expect(code.slots.filter(({ role }) => role !== "hidden").map(({ name }) => name)).toEqual(["Log[999,2]", "Out"]);
  });

  test("of what is copied in bulk, only what has a use is kept", () => {
    const rungs = [
      "MOV(Queue[0],Out)",
      "COP(Queue[1],Queue[0],99)MOV(In,Queue[99])",
      "FLL(7,Log[0],900)MOV(In,Trend[In])ADD(Log[899],0,Last)",
    ];
    const text = controller("In:DINT Out:DINT Last:DINT Queue:DINT[100] Log:DINT[900] Trend:REAL[900]", rungs);
    expect(read(text).slots.length).toBeLessThan(150);
    expect(after(text, ...Array.from({ length: 103 }, (_, In) => ({ In })))).toMatchObject({ Out: 2, Last: 7 });
    expect(() => after(text, { In: 900 })).toThrow(/900 is out of/);
  });

  test("a slot of a rack is the same memory as the rack's own data", () => {
    const modules = `<Module Name="Rack" ParentModule="Local"><Communications><Connections><Connection><InputTag><Data Format="Decorated">
      <Structure DataType="AB:1734_3SLOT:I:0"><ArrayMember Name="Data" DataType="SINT" Dimensions="3"/></Structure></Data></InputTag></Connection></Connections></Communications></Module>
      <Module ParentModule="Rack"><Ports><Port Address="2" Upstream="true"/></Ports><Communications><Connections><RackConnection><InAliasTag/></RackConnection></Connections></Communications></Module>`;
    const text = controller("Out:BOOL", ["XIC(Rack:2:I.4)XIC(Rack:I.Data[2].4)OTE(Out)"], { modules });
    expect(after(text, { "Rack:2:I.4": 1 }).Out).toBe(1);
  });

  test("the alarm is written with Logix names", () => {
    const code = read(controller("Wait:TIMER", ["TON(Wait,?,?)"]), { alarm: { text: "Wait.DN AND Local:1:I.Data.9" } });
    const names = sliceProgram(code, [code.alarm], new Set()).slots.map((slot) => code.slots[slot].name);
    expect(names).toEqual(expect.arrayContaining(["Wait.DN", "Local:1:I.Data.9"]));
  });
});

describe("instructions", () => {
  test.each([
    ["DIV(7,2,R)", { R: 3.5 }],
    ["DIV(-7,2,D)", { D: -3 }],
    ["DIV(7,Zero,D)", { D: 7 }],
    ["MOD(-7,2,D)MOD(7.5,2,R)", { D: -1, R: 1.5 }],
    ["MOV(2.5,D)MOV(300,S)", { D: 2, S: 44 }],
    ["MOV(16#ffff_ffff,D)", { D: -1 }],
    ["MOV(-1,S)AND(S,16#0f0f,D)", { D: 15 }],
    ["CPT(R,-2 ** 2 + SQR(16) * .5)", { R: -2 }],
    ["SQR(8,D)TRN(-2.7,R)", { D: 2, R: -2 }],
    ["MOV(16#f0,D)MVM(16#0f,16#33,D)", { D: 0xc3 }],
    ["MOV(-1,D)BTD(2#0100,1,D,4,3)", { D: ~0b0101_0000 }],
    ["MEQ(13,6,4)MOVE(1,D)", { D: 1 }],
    ["CMP(Zero < 1 && !(Zero > 1))MOVE(1,D)", { D: 1 }],
    ["SIZE(Row,0,D)", { D: 4 }],
    ["FLL(5,Row[2],9)CPT(D,Row[1] + Row[3])", { D: 7 }],
    ["MOV(2,D)COP(Row[2],Row[0],D)CPT(D,Row[0] * 10 + Row[1])", { D: 34 }],
    ["COP(Row[Zero + 1],D,1)", { D: 3 * 65536 + 2 }],
    ["COP(Row[3],D,1)", { D: 4 }],
    ["MOV(1.5,Fan.Gain)OTL(Fan.Run)COP(Fan,Row[0],4)CPT(D,Row[0] + Row[3])", { D: 2 + 0x3fc0 }],
    ["MOV(Name,Other)EQU(Name,Other)NEQ(Name,Third)MOV(Other.DATA[1],D)", { D: 98 }],
    ["FOR(Count,D,1,9,2)", { D: 5, S: 3 }],
    ["JSR(Double,1,21,D)", { D: 42 }],
  ])("%s", (rung, expected) => {
    const tags =
      "R:REAL D:DINT S:SINT Zero:DINT Row:INT[4]=[1,2,3,4] Fan:Drive Name:STRING=[2,'ab$00'] Other:STRING Third:STRING=[2,'ac']";
    const others = { Count: ["ADD(S,1,S)", "EQU(D,5)BRK()"], Double: "SBR(S); S := S * 2; RET(S);" };
    expect(after(controller(tags, [rung], { others, types: DRIVE }))).toMatchObject(expected);
  });

  test("COP keeps every bit of a REAL, both ways", () => {
    const text = controller("In:REAL Bits:DINT Out:REAL", ["COP(In,Bits,1)COP(Bits,Out,1)"]);
    const reals = Float32Array.of(0, 1, -0.1, 3e38, 1.2e-38, 1e-40, 1e-45, 65536.5, Infinity, -Infinity, Number.NaN);
    const rows = scans(text, ...Array.from(reals, (In) => ({ In })));
    expect(column(rows, "Bits")).toEqual([...new Int32Array(reals.buffer)]);
    expect(column(rows, "Out")).toEqual([...reals]);
  });

  test("a jump may lead back", () => {
    expect(after(controller("N:DINT", ["LBL(Again)ADD(N,1,N)", "LES(N,4)JMP(Again)"])).N).toBe(4);
  });

  test("a subscript out of range is a fault at its rung", () => {
    expect(() => after(controller("Row:BOOL[32] I:DINT", ["NOP()", "OTE(Row[I])"]), { I: 32 })).toThrow(
      /Line, routine Main, rung 1.*32 is out of/,
    );
  });

  test("RTO keeps its accumulator, which the program may write", () => {
    const text = controller("Go:BOOL Skip:BOOL Hours:TIMER=[0,1000,200]", [
      "XIC(Go)RTO(Hours,?,?)",
      "XIC(Skip)MOV(900,Hours.ACC)",
    ]);
    const rows = scans(
      text,
      { Go: 1 },
      { ms: 100 },
      { Go: 0, ms: 100 },
      { Go: 1, Skip: 1, ms: 500 },
      { Skip: 0, ms: 150 },
      { ms: 100 },
    );
    expect(column(rows, "Hours.ACC")).toEqual([200, 300, 300, 900, 1050, 1050]);
    expect(column(rows, "Hours.DN")).toEqual([0, 0, 0, 0, 1, 1]);
  });

  test("a number that an accumulator is compared with bears on the tick", () => {
    const code = read(controller("T:TIMER=[0,3600000,0] Out:BOOL", ["TON(T,?,?)LIM(1500,T.ACC,2000)OTE(Out)"]));
    const { timeConstants } = sliceProgram(code, [slotsByName(code).get("OUT")], new Set());
    expect(new Set(timeConstants.map(({ value }) => value))).toEqual(new Set([1500, 2000, 3_600_000]));
  });

  test("Structured Text has its statements, and its own spellings", () => {
    const main = `#region sums
      for I := 3 to 0 by -1 do if I = 0 then exit; end_if; Sum := Sum + Row[I]; end_for;
      #endregion
      case Sum of 1, 2: Band := 1; 5..9: Band := 2; Local:2:O.Data.1 := 1; else Band := 3; end_case;
      repeat Step := Step + 2.5; until Step > 5 end_repeat; /* a (* comment */
      if True then Kept [:=] 3; end_if; Bit := Sum.[I] & NOT false;`;
    const tags = "I:DINT Sum:DINT Row:DINT[4]=[1,2,3,4] Band:DINT Step:DINT True:BOOL=0 Kept:DINT=5 Bit:BOOL";
    expect(after(controller(tags, main))).toMatchObject({
      Sum: 9,
      Band: 2,
      Step: 6,
      Kept: 0,
      Bit: 1,
      "Local:2:O.Data.1": 1,
    });
  });

  test("OSRI and OSFI make no edge in their first run", () => {
    const text = controller(
      "Up:FBD_ONESHOT Down:FBD_ONESHOT In:BOOL",
      "Up.InputBit := In; OSRI(Up); Down.InputBit := NOT In; OSFI(Down);",
    );
    const rows = scans(text, ...[1, 0, 1, 1].map((In) => ({ In })));
    for (const name of ["Up.OutputBit", "Down.OutputBit"]) expect(column(rows, name)).toEqual([0, 0, 1, 0]);
  });

  test("TONR sets itself up in its first run, and Reset starts it afresh", () => {
    const text = controller("T:FBD_TIMER=[3,15,200,200] Clear:BOOL", "T.Reset := Clear; TONR(T);");
    const rows = scans(text, {}, { ms: 200 }, { Clear: 1 }, { Clear: 0, ms: 100 }, { ms: 100 }, { ms: 100 });
    expect(column(rows, "T.DN")).toEqual([0, 1, 0, 0, 0, 1]);
  });
});

describe("Add-On Instructions", () => {
  const Tally = addOn(
    "Tally",
    ["Input Amount:DINT", "InOut Total:DINT", "Output Last:DINT"],
    "Armed:BOOL=1 Gain:DINT=2",
    { Logic: ["XIC(Armed)CPT(Total,Total + Amount * Gain)MOV(Total,Last)"], Prescan: ["MOV(-1,Last)"] },
    ' ExecutePrescan="true"',
  );

  test("an instance has its saved locals, or else the defaults", () => {
    const text = controller(
      "A:Tally=[5,0,0,10] B:Tally[2] I:DINT=1 Sum:DINT X:DINT Y:DINT Go:BOOL",
      ["Tally(A,3,Sum,X)", "XIC(Go)Tally(B[I],1,Sum,Y)"],
      { addOns: Tally },
    );
    expect(scans(text, {}, { Go: 1 })).toMatchObject([
      { X: 30, Y: -1, "B[1].Amount": 1 },
      { X: 60, Y: 62 },
    ]);
  });

  test("one that is exported alone runs alone", () => {
    const text = controller([], [], {
      addOns: Tally.replace(" Name", ' Use="Target" Name'),
      target: "AddOnInstructionDefinition",
    });
    expect(["Amount", "Last"].map((name) => slotOf(read(text), name).role)).toEqual(["input", "output"]);
    expect(after(text, { Amount: 4 }).Last).toBe(8);
  });
});

describe("programs", () => {
  const digit = (name, more) =>
    program(name, { Main: ["CPT(Out,Out * 10 + Digit)"] }, [`Digit:DINT=${name.slice(1)}`], more);
  const programs = [digit("P1"), digit("P2"), digit("P3"), digit("P4", ' Disabled="true"'), digit("P5")];

  test("run in the order of their tasks, and only there", () => {
    const tasks = [
      task("Fast", ["P2", "P4", "P1"], ' Type="PERIODIC" Rate="20"'),
      task("Off", ["P5"], ' InhibitTask="true"'),
    ];
    const text = controller("Out:DINT", [], { programs, tasks });
    expect(after(text)).toMatchObject({ Out: 21, "Program:P2.Digit": 2 });
    expect([read(text).interval, warningsOn(text)]).toEqual([20, []]);
  });

  test("tasks of different periods get a warning, and an event task is not run", () => {
    const second = (more) =>
      controller("Out:DINT", [], { programs, tasks: [task("A", ["P1"]), task("B", ["P2"], more)] });
    expect(warningsOn(second(' Type="PERIODIC" Rate="20"'))).toEqual(["different-periods"]);
    expect(unknownsOf(second(' Type="EVENT"'))).toHaveLength(1);
  });

  test("parameters are connected", () => {
    const parameters = ['In:DINT Usage="Input"', 'Result:DINT Usage="Output"', 'Shared:DINT Usage="InOut"'];
    const ends = [
      ["\\Line.In", "X"],
      ["Y", "\\Line.Result"],
      ["\\Line.Shared", "Z"],
    ];
    const more = `<ParameterConnections>${ends.map(([a, b]) => `<ParameterConnection EndPoint1="${a}" EndPoint2="${b}"/>`).join("")}</ParameterConnections>`;
    const text = controller("X:DINT=4 Y:DINT Z:DINT=1", [], {
      programs: [program("Line", { Main: ["ADD(In,Shared,Result)CLR(Shared)"] }, parameters)],
      more,
    });
    expect(after(text)).toMatchObject({ Y: 5, Z: 0 });
  });

  test("a program that is exported alone may use modules that it leaves out", () => {
    const alone = (rung) =>
      controller("Out:BOOL Card->Remote:3:I", [], {
        programs: [program("Line", { Main: [rung] }, [], ' Use="Target"')],
        tasks: [],
        target: "Program",
      });
    expect(after(alone("XIC(Card.Pt04.Data)OTE(Out)"), { "Card.Pt04.Data": 1 }).Out).toBe(1);
    expect(warningsOn(alone("XIC(Card.Data.4)OTE(Out)"))).toEqual([]);
    expect(warningsOn(alone("GRT(Card.Ch00.Data,3)OTE(Out)"))).toEqual(["logix-unknown-type"]);
  });
});

describe("code that Feint cannot run", () => {
  const message = `<Tag Name="Ask" DataType="MESSAGE"><Data Format="Message"><MessageParameters MessageType="CIP Data Table Read" LocalElement="Row[0]"/></Data></Tag>`;
  const others = {
    Sheet: `<Routine Name="Sheet" Type="FBD"><FBDContent><Sheet><IRef Operand="Go"/><ORef Operand="N"/><JSR Routine="Inner"/></Sheet></FBDContent></Routine>`,
    Chart: `<Routine Name="Chart" Type="SFC"><SFCContent><Step><Action><Body><STContent><Line>N := Row[1];</Line></STContent></Body></Action></Step></SFCContent></Routine>`,
    Inner: ["MOV(1,Row[2])"],
  };
  const addOns = `<EncodedData EncodedType="AddOnInstructionDefinition" Name="Sealed"><Parameters><Parameter Name="Result" DataType="DINT" Usage="Output" Required="true"/></Parameters>QUJD</EncodedData>`;

  test.each([
    ["GSV(WallClockTime,,LocalDateTime,Row[0])GRT(Row[3],0)OTE(Out)", ["Row[3]"]],
    ["GSV(WallClockTime,,LocalDateTime,Row[0])XIC(Go)OTE(Out)", []],
    ["PID(Loop,Row[0],0,N,0,0,0)GRT(N,Row[0])OTE(Out)", ["N"]],
    ["XIC(Go)MSG(Ask)XIC(Ask.DN)GRT(Row[1],0)OTE(Out)", ["Row[1]", "Ask.DN"]],
    ["MAJ(Loop,Move,1,N,Units per sec,% of Maximum)XIC(Go)OTE(Out)", []],
    ["XIC(S:V)OTE(Out)", ["Line_Main_rung_0"]],
    ["JSR(Sheet,0)XIC(Go)GRT(N,Row[2])GRT(Row[1],0)OTE(Out)", ["N", "Row[2]"]],
    ["JSR(Chart,0)GRT(N,Row[1])OTE(Out)", ["N"]],
    ["[Sealed(Box,N) ,GRT(N,0) OTE(Out) ]", ["Box.Result"]],
  ])("%s", (rung, inputs) => {
    const text = controller(
      [message, ..."Go:BOOL Out:BOOL N:DINT Row:DINT[7] Loop:PID Box:Sealed".split(" ")],
      [rung],
      { others, addOns },
    );
    expect(
      unknownsOf(text)
        .map((name) => name.replace(/\W$|_unknown$/, (end) => (end === "]" ? end : "")))
        .sort(),
    ).toEqual(inputs.sort());
  });
});

test.each([
  ["DIV(N,3,Out)", ["logix-division"]],
  ["DIV(N,3,Other)MOV(N,Out)", []],
  ["DIV(N,3.0,Out)", []],
  ["CPT(Out,N / 3 * 1.5)", ["logix-mixed-division"]],
  ["TON(T,?,?)XIC(T.DN)MOV(1,Out)", []],
  ["TON(T,500,0)XIC(T.DN)MOV(1,Out)", []],
  ["TON(T,900,0)XIC(T.DN)MOV(1,Out)", ["logix-written-preset"]],
  ["TON(Unset,?,?)XIC(Unset.DN)MOV(1,Out)", ["logix-zero-preset"]],
  ["XIC(N.0)TOF(T,?,?)XIC(T.DN)MOV(1,Out)", []],
  ["XIC(N.0)TOF(T,?,?)XIC(T.TT)MOV(1,Out)", ["logix-timer-bit"]],
  ["TON(T,?,?)EQU(T.ACC,0)MOV(1,Out)", []],
  ["TON(T,?,?)EQU(T.ACC,300)MOV(1,Out)", ["unstated-tick", "logix-exact-time"]],
  ["TON(T,?,?)MOV(T.ACC,Out)", ["unstated-tick"]],
  ["XIC(N.0)CTU(C,?,?)XIC(C.DN)MOV(1,Out)", []],
  ["XIC(N.0)CTU(C,?,?)CLR(C.ACC)XIC(C.DN)MOV(1,Out)", ["logix-counter-done"]],
  ["LIM(3,N,3)MOV(1,Out)", ["logix-equal-limits"]],
  ["CMP(N AND 1 = 1)MOV(1,Out)", ["logix-precedence"]],
  ["XIC(N.0)Pass(P,N,Out)", []],
  ["XIC(N.0)Pass(P,N,Other)MOV(1,Out)", ["logix-enable-out"]],
  ["SSV(Task,Fast,InhibitTask,N)", ["logix-inhibited"]],
  ["FOR(Poll,N,1,3,1)", ["logix-loop-input"]],
  ["MOV(Forced,Out)", ["logix-forces"]],
])("%s is warned of as %j", (rung, codes) => {
  const addOns = addOn("Pass", ["Input In:DINT", "Output Result:DINT"], [], { Logic: ["MOV(In,Result)"] });
  const forced = '<Tag Name="Forced" DataType="SINT"><ForceData Format="L5K">[0,4,4]</ForceData></Tag>';
  const tags = "N:DINT Out:DINT Other:DINT T:TIMER=[0,500,0] Unset:TIMER C:COUNTER=[0,3,0] P:Pass".split(" ");
  expect(
    warningsOn(controller([...tags, forced], [rung], { addOns, others: { Poll: ["GSV(Task,THIS,Rate,Out)"] } })),
  ).toEqual(codes);
});

describe("refusals", () => {
  const rung = (text, options) => controller("Go:BOOL N:DINT Row:DINT[2] A->B B->A", ["NOP()", text], options);
  const locked = '<EncodedData EncodedType="Routine" Name="Locked" Type="RLL">QUJD</EncodedData>';

  test.each([
    [rung("JSR(Locked,0)", { others: { Locked: locked } }), /routine "Locked" is encrypted.*source key/],
    [rung("OTE(Go)").replace('"1" Type="N"', '"1" Type="I"'), /rung 1.*online edit is not finished.*finalize/],
    [controller("N:DINT", "N := 1;").replace("<STContent", '$& OnlineEditType="PendingEdits"'), /online edit/],
    [rung("XIC(Og)"), /^plant\.L5X:\d+.*Line, routine Main, rung 1.*no tag "Og"/],
    [controller("N:DINT", "N := 1;\nN := ;"), /^plant\.L5X:\d+.*Line, routine Main, line 2/],
    [rung("XIC(N)"), /"N" is a DINT, and a BOOL is needed/],
    [rung("XIC(A)"), /alias "A" stands for itself/],
    [rung("MOV(1,Row[2])"), /subscript 2 is not within 0\.\.1/],
    [controller("C:COUNTER", ["CTU(C,2.5,0)"]), /PRE of CTU must be "\?" or a DINT/],
    [rung("MOV(1)"), /MOV takes 2 operands, and has 1/],
    [rung("[XIC(Go) ,OTE(Go)"), /branch of this rung is never closed/],
    [rung("XIC(Go"), /brackets after "XIC" do not match/],
    [rung("JMP(Far)"), /no rung of this routine starts with LBL\(Far\)/],
    [rung("JSR(Other,0)"), /no routine "Other" in Line.*export the whole program/],
    [rung("JSR(Main,0)"), /calls itself/],
    [rung("NOP()", { tasks: [task("Task", [])] }), /nothing in this export runs/],
    [rung("NOP()", { target: "DataType" }), /export of a DataType, which has no logic/],
  ])("%#", (text, message) => expect(() => read(text)).toThrow(message));

  test.each([
    ['DataType="DINT" Dimension="many"', /"many" is not the size of an array/],
    ['DataType="Odd"', /type "Odd" holds itself/],
  ])("a faulty type is refused for its own fault, though an unused tag has it too: %s", (member, message) => {
    const types = `<DataType Name="Odd"><Members><Member Name="N" ${member}/></Members></DataType>`;
    const text = controller("Spare:Odd Used:Odd", ["CLR(Used.N)"], { types });
    expect(() => read(text, { alarm: { text: "Used.N > 0" } })).toThrow(message);
  });

  test("two exports are not one PLC", () => {
    const sources = ["a.L5X", "b.L5X"].map((file) => ({ file, text: rung("NOP()") }));
    expect(() => readProgram(sources)).toThrow(/b\.L5X.*a PLC of its own/);
  });

  test("an encrypted routine that nothing calls does no harm", () => {
    expect(after(rung("OTE(Go)", { others: { Locked: locked } })).Go).toBe(1);
  });

  test("a project's own file is refused with the way to export it", () => {
    const folder = folderWith({ "plant.ACD": Buffer.of(0, 1, 255, 0), "plant.L5K": "IE_VER := 2.23;" });
    for (const name of ["plant.ACD", "plant.L5K"])
      expect(() => readProgramFiles([`${folder}/${name}`], fileLimits())).toThrow(/Save As.*L5X/);
  });

  test("calls that multiply, and deep branches, stop at a limit", () => {
    const others = Object.fromEntries(
      Array.from({ length: 40 }, (_, at) => [
        `R${at}`,
        at < 39 ? [`JSR(R${at + 1},0)`.repeat(2)] : ["SIZE(Big[N],0,N)"],
      ]),
    );
    expect(() => read(controller("Big:DINT[1000] N:DINT", ["JSR(R0,0)"], { others }))).toThrow(LimitError);
    expect(() => read(rung("[".repeat(10_000)))).toThrow(LimitError);
  });
});

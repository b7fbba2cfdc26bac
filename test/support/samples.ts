// One small kiln in every format.
export const FSM = `3

kühl\t1\t1
heat\t1,2\tc\to

1,2\t0\t3
crack\tbad one\tuc\tuo\t0.25
cool\tkühl\tuc\to\t0.5
cool\t1,2\tuc\to\t.25

bad one\t0\t0
`;

export const GEN = `<Generator> "kiln" % a comment, with <markup>
<Alphabet> heat +CF+ "crack" 0x0 cool 'a&amp;b' +o+ </Alphabet>
<States> kühl#4 "hot#7" <Colors> red </Colors> <Consecutive> 10 12 </Consecutive> </States>
<TransRel> kühl heat hot +X+ 7 cool 4 <Timing> <Resets> c </Resets> </Timing> hot crack 11 </TransRel>
<InitStates> 4 </InitStates> <MarkedStates> kühl <Consecutive> 10 11 </Consecutive> </MarkedStates>
<Clocks> c </Clocks>
</Generator>
`;

export const GEN_XML = `<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE System SYSTEM "system.dtd">
<Generator name="kiln" ftype="System">
<Alphabet><Event name="heat"><Controllable/></Event><Event name="crack"><Observable value="false"/></Event></Alphabet>
<StateSet><State id="2" name="kühl"><Initial/><Marked value="false"/></State><Consecutive from="5" to="6"/></StateSet>
<TransitionRelation><Transition x1="2" event="heat" x2="5"/><Transition x1="5" event="crack" x2="6"/></TransitionRelation>
</Generator>
`;

const label = (...names) => names.map((name) => `<SimpleIdentifier Name="${name}"/>`).join("");

export const WMOD = `<?xml version="1.0" encoding="UTF-8"?>
<Module xmlns:B="base" Name="works"><B:Comment>A kiln</B:Comment>
<EventDeclList>
<EventDecl Kind="CONTROLLABLE" Name="heat"/><EventDecl Kind="CONTROLLABLE" Name="vent"/><EventDecl Kind="UNCONTROLLABLE" Name="cool"/>
<EventDecl Kind="UNCONTROLLABLE" Name="wear" Observable="false"/><EventDecl Kind="PROPOSITION" Name=":accepting"/><EventDecl Kind="PROPOSITION" Name=":forbidden"/>
</EventDeclList>
<ComponentList>
<SimpleComponent Kind="PLANT" Name="kiln"><Graph><LabelBlock>${label("vent")}</LabelBlock><NodeList>
<SimpleNode Name="kühl" Initial="true"><EventList>${label(":accepting")}</EventList><PointGeometry><Point X="1" Y="2"/></PointGeometry></SimpleNode>
<SimpleNode Name="hot"/><SimpleNode Name="melted"><EventList>${label(":forbidden")}</EventList></SimpleNode>
<GroupNode Name="whole"><NodeRef Name="kühl"/><NodeRef Name="hot"/></GroupNode>
</NodeList><EdgeList>
<Edge Source="kühl" Target="hot"><LabelBlock>${label("heat")}</LabelBlock><GuardActionBlock/></Edge>
<Edge Source="hot" Target="melted"><LabelBlock>${label("heat")}</LabelBlock></Edge>
<Edge Source="whole" Target="kühl"><LabelBlock>${label("cool")}</LabelBlock></Edge>
</EdgeList></Graph></SimpleComponent>
<SimpleComponent Kind="PLANT" Name="fan"><Graph><NodeList><SimpleNode Name="on" Initial="true"/></NodeList><EdgeList>
<Edge Source="on" Target="on"><LabelBlock>${label("vent", "wear")}</LabelBlock></Edge>
</EdgeList></Graph></SimpleComponent>
<SimpleComponent Kind="SPEC" Name="once"><Graph><NodeList><SimpleNode Name="may" Initial="true"/><SimpleNode Name="wait"/></NodeList><EdgeList>
<Edge Source="may" Target="wait"><LabelBlock>${label("heat")}</LabelBlock></Edge>
<Edge Source="may" Target="may"><LabelBlock>${label("cool")}</LabelBlock></Edge><Edge Source="wait" Target="may"><LabelBlock>${label("cool")}</LabelBlock></Edge>
</EdgeList></Graph></SimpleComponent>
</ComponentList></Module>
`;

export const SCENARIO = `name: Kiln
plant:
  initial: kühl
  transitions: &arcs
    - [kühl, heat, hot€, 2.5]
    - [hot€, cool, kühl]
    - [hot€, heat, melted]
events: {uncontrollable: cool}
unsafe: [melted]
supervisor:
  modules:
    - {initial: s, alphabet: [heat], transitions: [[s, heat, t], [t, cool, s]]}
attacker:
  insert: [cool]
  erase:
`;

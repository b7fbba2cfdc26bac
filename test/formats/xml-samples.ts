// The kiln again, as Supremica, IDES and Nadzoru write XML.
export const AUTOMATA = `<?xml version="1.0" encoding="UTF-8"?>
<Automata name="works" major="0" minor="9">
<Automaton name="kiln" type="Plant">
<Events><Event id="0" label="heat"/><Event id="1" label="cool" controllable="false"/><Event id="wear" controllable="false" observable="false"/></Events>
<States><State id="0" name="kühl" initial="true" accepting="true"/><State id="1" name="hot"/><State id="-1" forbidden="true"/></States>
<Transitions><Transition source="0" dest="1" event="0"/><Transition source="1" dest="0" event="1"/><Transition source="1" dest="-1" event="0"/></Transitions>
</Automaton>
<Automaton name="once" type="Specification"><Events><Event id="1" label="heat"/></Events>
<States><State id="may" initial="true"/><State id="done"/></States>
<Transitions><Transition source="may" dest="done" event="1"/></Transitions>
</Automaton>
</Automata>
`;

export const IDES = `<?xml version="1.0" encoding="UTF-8"?>
<model version="2.1" type="FSA" id="kiln"><data>
<state id="1"><properties><initial/></properties><name>kühl</name></state>
<state id="2"><properties><marked/></properties><name/></state>
<event id="1"><properties><controllable/><observable/></properties><name>heat</name></event>
<event id="2"><properties/><name>crack</name></event>
<transition id="1" source="1" target="2" event="1"> </transition>
</data><meta tag="layout" version="2.1"><state id="1"><circle r="18" x="1" y="2"/></state></meta></model>
`;

export const NADZORU = `<?xml version="1.0" encoding="UTF-8"?>
<model version="0.0" type="FSA" id="Untitled"><data>
<state id="0" name="kühl" initial ="True" marked="False" x="1" y="2"/>
<state id="1" name="2" initial ="false" marked="true" x="3" y="4"/>
<event id="0" name="heat" controllable="True" observable="True"/>
<event id="1" name="crack" controllable="False" observable="False"/>
<transition source="0" target="1" event="0"/>
</data></model>
`;

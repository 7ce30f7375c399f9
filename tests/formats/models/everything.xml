<?xml version="1.0"?>
<!-- Every construct that both formats have. everything.yaml is the same model. -->
<!DOCTYPE opsa-mef>
<opsa-mef name="everything">
  <label>All of it</label>
  <attributes>
    <attribute name="owner" value="plant"/>
    <attribute name="ftq-top" value="top ok"/>
    <attribute name="ftq-mission-time" value="100"/>
    <attribute name="ftq-max-probability" value="0.5"/>
  </attributes>
  <define-fault-tree name="tree">
    <label>A tree</label>
    <define-gate name="top">
      <attributes>
        <attribute name="zone" value="3" type="int"/>
        <attribute name="ftq-min-order" value="2"/>
      </attributes>
      <or>
        <and><event name="a"/><not><basic-event name="b"/></not><gate name="part.inner"/></and>
        <xor><event name="a"/><event name="b"/><event name="c"/></xor>
        <nand><event name="d"/><event name="e"/></nand>
        <nor><event name="f"/><event name="g"/></nor>
        <iff><event name="h"/><event name="i"/></iff>
        <imply><event name="j"/><event name="k" type="basic-event"/></imply>
        <atleast min="2"><event name="m1"/><event name="m2"/><event name="m3"/></atleast>
        <cardinality min="1" max="2">
          <event name="a"/><house-event name="switch"/><event name="l"/>
        </cardinality>
        <constant value="false"/>
      </or>
    </define-gate>
    <define-component name="part" role="private">
      <define-gate name="inner"><event name="a"/></define-gate>
      <define-basic-event name="a"><float value="0.25"/></define-basic-event>
    </define-component>
  </define-fault-tree>
  <model-data>
    <define-house-event name="switch"/>
    <define-basic-event name="a">
      <label>Pump A</label>
      <exponential><parameter name="lambda" unit="hours-1"/><system-mission-time/></exponential>
    </define-basic-event>
    <define-basic-event name="b">
      <GLM><float value="0.01"/><float value="1e-4"/><float value="0.1"/><system-mission-time/></GLM>
    </define-basic-event>
    <define-basic-event name="c">
      <Weibull><float value="1000"/><float value="2"/><float value="0"/><system-mission-time/></Weibull>
    </define-basic-event>
    <define-basic-event name="d">
      <periodic-test><float value="1e-4"/><float value="30"/><float value="30"/><system-mission-time/></periodic-test>
    </define-basic-event>
    <define-basic-event name="e">
      <uniform-deviate><float value="0.1"/><float value="0.2"/></uniform-deviate>
    </define-basic-event>
    <define-basic-event name="f">
      <normal-deviate><float value="0.1"/><float value="0.01"/></normal-deviate>
    </define-basic-event>
    <define-basic-event name="g">
      <lognormal-deviate><float value="0.01"/><float value="3"/><float value="0.95"/></lognormal-deviate>
    </define-basic-event>
    <define-basic-event name="h">
      <beta-deviate><float value="1"/><float value="9"/></beta-deviate>
    </define-basic-event>
    <define-basic-event name="i">
      <histogram>
        <float value="0"/>
        <bin><float value="1"/><float value="0.1"/></bin>
        <bin><float value="2"/><float value="0.3"/></bin>
      </histogram>
    </define-basic-event>
    <define-basic-event name="j">
      <switch>
        <case><gt><system-mission-time/><int value="50"/></gt><float value="0.1"/></case>
        <float value="0.2"/>
      </switch>
    </define-basic-event>
    <define-basic-event name="k">
      <ite><bool value="true"/><div><int value="1"/><pi/></div><float value="0"/></ite>
    </define-basic-event>
    <define-basic-event name="l"/>
    <define-parameter name="lambda" unit="hours-1">
      <gamma-deviate><float value="2"/><float value="1e-4"/></gamma-deviate>
    </define-parameter>
  </model-data>
  <define-CCF-group name="motors" model="MGL">
    <members><basic-event name="m1"/><basic-event name="m2"/><basic-event name="m3"/></members>
    <distribution><float value="0.01"/></distribution>
    <factors>
      <factor level="3"><float value="0.3"/></factor>
      <factor level="2"><float value="0.1"/></factor>
    </factors>
  </define-CCF-group>
  <define-initiating-event name="leak" event-tree="first"/>
  <define-rule name="bypass">
    <set-house-event name="switch" direction="forward"><constant value="true"/></set-house-event>
  </define-rule>
  <define-event-tree name="first">
    <define-functional-event name="trip"><label>Trip</label></define-functional-event>
    <define-sequence name="ok">
      <attributes><attribute name="ftq-max-increase" value="0.1"/></attributes>
    </define-sequence>
    <define-sequence name="onward"><event-tree name="second"/></define-sequence>
    <define-branch name="late">
      <if>
        <test-functional-event name="trip" state="fails"/>
        <block><rule name="bypass"/><collect-expression><float value="0.5"/></collect-expression></block>
        <collect-expression><test-initiating-event name="leak"/></collect-expression>
      </if>
      <sequence name="onward"/>
    </define-branch>
    <initial-state>
      <fork functional-event="trip">
        <path state="works">
          <collect-formula><not><event name="b"/></not></collect-formula>
          <sequence name="ok"/>
        </path>
        <path state="fails">
          <collect-formula><event name="b"/></collect-formula>
          <branch name="late"/>
        </path>
      </fork>
    </initial-state>
  </define-event-tree>
  <define-event-tree name="second">
    <define-sequence name="lost"/>
    <initial-state><sequence name="lost"/></initial-state>
  </define-event-tree>
</opsa-mef>

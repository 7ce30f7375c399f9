<?xml version="1.0" encoding="UTF-8"?>
<opsa-mef name="phases">
  <attributes>
    <attribute name="ftq-name-plant-out" value="plant.out"/>
    <attribute name="ftq-name-in-service" value="in service"/>
    <attribute name="ftq-name-one-at-a-time" value="one at a time"/>
    <attribute name="ftq-name-pump-b" value="pump b"/>
  </attributes>
  <define-alignment name="operation">
    <label>A year</label>
    <define-phase name="normal" time-fraction="0.75"/>
    <define-phase name="in-service" time-fraction="0.25">
      <attributes><attribute name="crew" value="night"/></attributes>
      <set-house-event name="plant-out"><constant value="true"/></set-house-event>
    </define-phase>
  </define-alignment>
  <define-substitution name="one-at-a-time" type="delete-terms">
    <label>One train stays in service</label>
    <attributes>
      <attribute name="ftq-term-1" value="&lt;atleast min='2'&gt;&lt;basic-event name='service-a'/&gt;&lt;basic-event name='service-b'/&gt;&lt;/atleast&gt;"/>
    </attributes>
    <hypothesis>
      <and><basic-event name="service-a"/><basic-event name="service-b"/></and>
    </hypothesis>
    <target><constant value="false"/></target>
  </define-substitution>
  <define-substitution name="recovery" type="recovery-rule">
    <hypothesis>
      <and><basic-event name="pump-a"/><basic-event name="pump-b"/></and>
    </hypothesis>
    <target><basic-event name="restart"/></target>
  </define-substitution>
  <define-substitution name="exchange">
    <hypothesis>
      <and><basic-event name="service-a"/><basic-event name="pump-b"/></and>
    </hypothesis>
    <source><basic-event name="pump-b"/></source>
    <target><basic-event name="false"/></target>
  </define-substitution>
  <define-fault-tree name="plant">
    <define-house-event name="plant-out">
      <attributes><attribute name="ftq-private" value="out"/></attributes>
      <constant value="false"/>
    </define-house-event>
  </define-fault-tree>
  <define-fault-tree name="main">
    <attributes><attribute name="ftq-unwrap" value="true"/></attributes>
    <define-gate name="no-flow">
      <and>
        <or><basic-event name="pump-a"/><basic-event name="service-a"/><house-event name="plant-out"/></or>
        <or><basic-event name="pump-b"/><basic-event name="service-b"/></or>
      </and>
    </define-gate>
  </define-fault-tree>
  <model-data>
    <define-basic-event name="pump-a">
      <exponential><float value="1.0e-5"/><system-mission-time/></exponential>
    </define-basic-event>
    <define-basic-event name="pump-b"><float value="0.02"/></define-basic-event>
    <define-basic-event name="service-a"><float value="0.1"/></define-basic-event>
    <define-basic-event name="service-b"><float value="0.1"/></define-basic-event>
    <define-basic-event name="restart"><float value="0.2"/></define-basic-event>
    <define-basic-event name="false"><float value="0.3"/></define-basic-event>
  </model-data>
</opsa-mef>

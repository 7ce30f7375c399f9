<?xml version="1.0" encoding="UTF-8"?>
<!-- Emergency cooling of a reactor vessel: cooling.yaml in Open-PSA. The figures are illustrative. -->
<opsa-mef name="cooling">
  <define-fault-tree name="emergency-cooling">
    <define-gate name="no-cooling">
      <label>No water reaches the vessel</label>
      <or>
        <basic-event name="tank"/>
        <gate name="no-signal"/>
        <and>
          <gate name="train-a"/>
          <gate name="train-b"/>
        </and>
      </or>
    </define-gate>
    <define-gate name="train-a">
      <label>Train A delivers no water</label>
      <or>
        <basic-event name="pump-a"/>
        <basic-event name="valve-a"/>
        <gate name="no-power"/>
      </or>
    </define-gate>
    <define-gate name="train-b">
      <label>Train B delivers no water</label>
      <or>
        <basic-event name="pump-b"/>
        <basic-event name="valve-b"/>
        <gate name="no-power"/>
        <house-event name="b-in-maintenance"/>
      </or>
    </define-gate>
    <define-gate name="no-power">
      <label>The pumps have no power</label>
      <and>
        <basic-event name="grid"/>
        <basic-event name="diesel"/>
      </and>
    </define-gate>
    <define-gate name="no-signal">
      <label>Nothing starts the pumps</label>
      <and>
        <gate name="sensors"/>
        <basic-event name="operator"/>
      </and>
    </define-gate>
    <define-gate name="sensors">
      <label>Two of three sensors fail</label>
      <atleast min="2">
        <basic-event name="sensor-1"/>
        <basic-event name="sensor-2"/>
        <basic-event name="sensor-3"/>
      </atleast>
    </define-gate>
  </define-fault-tree>
  <model-data>
    <define-basic-event name="tank">
      <label>The tank is empty</label>
      <float value="0.0001"/>
    </define-basic-event>
    <define-basic-event name="pump-a">
      <label>Pump A fails to start</label>
      <float value="0.03"/>
    </define-basic-event>
    <define-basic-event name="pump-b">
      <label>Pump B fails to start</label>
      <float value="0.03"/>
    </define-basic-event>
    <define-basic-event name="valve-a">
      <label>Valve A stays closed</label>
      <float value="0.01"/>
    </define-basic-event>
    <define-basic-event name="valve-b">
      <label>Valve B stays closed</label>
      <float value="0.01"/>
    </define-basic-event>
    <define-basic-event name="grid">
      <label>Grid power is lost</label>
      <float value="0.02"/>
    </define-basic-event>
    <define-basic-event name="diesel">
      <label>The diesel fails to start</label>
      <float value="0.05"/>
    </define-basic-event>
    <define-basic-event name="sensor-1">
      <label>Sensor 1 reads low</label>
      <float value="0.04"/>
    </define-basic-event>
    <define-basic-event name="sensor-2">
      <label>Sensor 2 reads low</label>
      <float value="0.04"/>
    </define-basic-event>
    <define-basic-event name="sensor-3">
      <label>Sensor 3 reads low</label>
      <float value="0.04"/>
    </define-basic-event>
    <define-basic-event name="operator">
      <label>The operator does not start the pumps</label>
      <float value="0.1"/>
    </define-basic-event>
    <define-house-event name="b-in-maintenance">
      <label>Train B is out for maintenance</label>
      <constant value="false"/>
    </define-house-event>
  </model-data>
</opsa-mef>

<?xml version="1.0" encoding="utf-8"?>
<project xmlns="http://www.plcopen.org/xml/tc6_0200">
  <fileHeader companyName="" productName="A vendor's tool" productVersion="3.5" creationDateTime="2020-01-01T00:00:00"/>
  <contentHeader name="Mixer" author="Night shift">
    <coordinateInfo><fbd><scaling x="1" y="1"/></fbd><ld><scaling x="1" y="1"/></ld><sfc><scaling x="1" y="1"/></sfc></coordinateInfo>
  </contentHeader>
  <types><dataTypes/><pous/></types>
  <instances><configurations/></instances>
  <addData>
    <data name="http://www.3s-software.com/plcopenxml/application" handleUnknown="implementation">
      <resource name="Application">
        <task name="Cycle" interval="PT0S" priority="20">
          <pouInstance name="Main" typeName=""/>
          <pouInstance name="Absent" typeName=""/>
          <addData>
            <data name="http://www.3s-software.com/plcopenxml/tasksettings" handleUnknown="implementation">
              <TaskSettings KindOfTask="Cyclic" Interval="50000" IntervalUnit="us"/>
            </data>
          </addData>
        </task>
        <globalVars name="GVL">
          <variable name="phase">
            <type><derived name="Phase"/></type>
            <addData><data name="http://example.com/colour" handleUnknown="preserve"><colour xmlns="">teal</colour></data></addData>
          </variable>
        </globalVars>
        <addData>
          <data name="http://www.3s-software.com/plcopenxml/datatype" handleUnknown="implementation">
            <dataType name="Phase"><baseType><enum><values><value name="Idle"/><value name="Mixing" value="5"/></values></enum></baseType></dataType>
          </data>
          <data name="http://www.3s-software.com/plcopenxml/pou" handleUnknown="implementation">
            <pou name="Main" pouType="program">
              <interface>
                <localVars>
                  <variable name="timer"><type><derived name="TON"/></type></variable>
                  <variable name="elapsed"><type><TIME/></type></variable>
                  <variable name="done"><type><BOOL/></type></variable>
                </localVars>
              </interface>
              <actions>
                <action name="Mix"><body><ST><xhtml xmlns="http://www.w3.org/1999/xhtml">IF elapsed &gt; T#0s THEN GVL.phase := Phase.Mixing; END_IF</xhtml></ST></body></action>
              </actions>
              <body>
                <FBD>
                  <inVariable localId="10000000001"><position x="0" y="0"/><connectionPointOut/><expression>TRUE</expression></inVariable>
                  <inVariable localId="10000000002"><position x="0" y="0"/><connectionPointOut/><expression>T#120ms</expression></inVariable>
                  <block localId="10000000003" typeName="TON" instanceName="timer">
                    <position x="0" y="0"/>
                    <inputVariables>
                      <variable formalParameter="IN"><connectionPointIn><connection refLocalId="10000000001"/></connectionPointIn></variable>
                      <variable formalParameter="PT"><connectionPointIn><connection refLocalId="10000000002"/></connectionPointIn></variable>
                    </inputVariables>
                    <inOutVariables/>
                    <outputVariables>
                      <variable formalParameter="Q"><connectionPointOut/></variable>
                      <variable formalParameter="ET"><connectionPointOut><expression>elapsed</expression></connectionPointOut></variable>
                    </outputVariables>
                  </block>
                  <outVariable localId="10000000004">
                    <position x="0" y="0"/>
                    <connectionPointIn><connection refLocalId="10000000003" formalParameter="Q"/></connectionPointIn>
                    <expression>done</expression>
                  </outVariable>
                  <block localId="20000000000" typeName="Mix"><position x="0" y="0"/><inputVariables/><inOutVariables/><outputVariables/></block>
                </FBD>
              </body>
            </pou>
          </data>
          <data name="http://www.3s-software.com/plcopenxml/pou" handleUnknown="implementation">
            <pou name="Legacy" pouType="functionBlock">
              <interface><localVars><variable name="axis"><type><derived name="VendorAxis"/></type></variable></localVars></interface>
              <body><IL><xhtml xmlns="http://www.w3.org/1999/xhtml">LD 1</xhtml></IL></body>
            </pou>
          </data>
        </addData>
      </resource>
    </data>
  </addData>
</project>

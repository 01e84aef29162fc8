<?xml version="1.0" encoding="utf-8"?>
<project xmlns="http://www.plcopen.org/xml/tc6_0201" xmlns:xhtml="http://www.w3.org/1999/xhtml">
  <fileHeader companyName="" productName="Bumpless" productVersion="1" creationDateTime="1970-01-01T00:00:00"/>
  <contentHeader name="Interlocks">
    <coordinateInfo>
      <fbd>
        <scaling x="10" y="10"/>
      </fbd>
      <ld>
        <scaling x="10" y="10"/>
      </ld>
      <sfc>
        <scaling x="10" y="10"/>
      </sfc>
    </coordinateInfo>
  </contentHeader>
  <types>
    <dataTypes/>
    <pous>
      <pou name="Interlocks" pouType="program">
        <interface>
          <externalVars>
            <variable name="Level">
              <type>
                <REAL/>
              </type>
            </variable>
            <variable name="BatchLevel">
              <type>
                <REAL/>
              </type>
            </variable>
            <variable name="FillRequest">
              <type>
                <BOOL/>
              </type>
            </variable>
            <variable name="FillValve">
              <type>
                <BOOL/>
              </type>
            </variable>
            <variable name="PumpPermit">
              <type>
                <BOOL/>
              </type>
            </variable>
            <variable name="HeaterPermit">
              <type>
                <BOOL/>
              </type>
            </variable>
          </externalVars>
          <localVars>
            <variable name="tooFull">
              <type>
                <derived name="SR"/>
              </type>
            </variable>
            <variable name="covered">
              <type>
                <derived name="SR"/>
              </type>
            </variable>
          </localVars>
        </interface>
        <body>
          <FBD>
            <comment localId="1" width="330" height="30">
              <position x="40" y="40"/>
              <content>
                <xhtml:p><![CDATA[The pump stops before the tank overflows.]]></xhtml:p>
              </content>
            </comment>
            <inVariable localId="2" width="50" height="20">
              <position x="40" y="130"/>
              <connectionPointOut>
                <relPosition x="50" y="10"/>
              </connectionPointOut>
              <expression>Level</expression>
            </inVariable>
            <inVariable localId="3" width="40" height="20">
              <position x="50" y="150"/>
              <connectionPointOut>
                <relPosition x="40" y="10"/>
              </connectionPointOut>
              <expression>95.0</expression>
            </inVariable>
            <block localId="4" typeName="GT" width="70" height="60">
              <position x="140" y="110"/>
              <inputVariables>
                <variable formalParameter="IN1">
                  <connectionPointIn>
                    <relPosition x="0" y="30"/>
                    <connection refLocalId="2">
                      <position x="140" y="140"/>
                      <position x="90" y="140"/>
                    </connection>
                  </connectionPointIn>
                </variable>
                <variable formalParameter="IN2">
                  <connectionPointIn>
                    <relPosition x="0" y="50"/>
                    <connection refLocalId="3">
                      <position x="140" y="160"/>
                      <position x="90" y="160"/>
                    </connection>
                  </connectionPointIn>
                </variable>
              </inputVariables>
              <inOutVariables/>
              <outputVariables>
                <variable formalParameter="OUT">
                  <connectionPointOut>
                    <relPosition x="70" y="30"/>
                  </connectionPointOut>
                </variable>
              </outputVariables>
            </block>
            <inVariable localId="5" width="50" height="20">
              <position x="40" y="220"/>
              <connectionPointOut>
                <relPosition x="50" y="10"/>
              </connectionPointOut>
              <expression>Level</expression>
            </inVariable>
            <inVariable localId="6" width="40" height="20">
              <position x="50" y="240"/>
              <connectionPointOut>
                <relPosition x="40" y="10"/>
              </connectionPointOut>
              <expression>85.0</expression>
            </inVariable>
            <block localId="7" typeName="LT" width="70" height="60">
              <position x="140" y="200"/>
              <inputVariables>
                <variable formalParameter="IN1">
                  <connectionPointIn>
                    <relPosition x="0" y="30"/>
                    <connection refLocalId="5">
                      <position x="140" y="230"/>
                      <position x="90" y="230"/>
                    </connection>
                  </connectionPointIn>
                </variable>
                <variable formalParameter="IN2">
                  <connectionPointIn>
                    <relPosition x="0" y="50"/>
                    <connection refLocalId="6">
                      <position x="140" y="250"/>
                      <position x="90" y="250"/>
                    </connection>
                  </connectionPointIn>
                </variable>
              </inputVariables>
              <inOutVariables/>
              <outputVariables>
                <variable formalParameter="OUT">
                  <connectionPointOut>
                    <relPosition x="70" y="30"/>
                  </connectionPointOut>
                </variable>
              </outputVariables>
            </block>
            <block localId="8" typeName="SR" instanceName="tooFull" width="60" height="60">
              <position x="260" y="110"/>
              <inputVariables>
                <variable formalParameter="S1">
                  <connectionPointIn>
                    <relPosition x="0" y="30"/>
                    <connection refLocalId="4" formalParameter="OUT">
                      <position x="260" y="140"/>
                      <position x="210" y="140"/>
                    </connection>
                  </connectionPointIn>
                </variable>
                <variable formalParameter="R">
                  <connectionPointIn>
                    <relPosition x="0" y="50"/>
                    <connection refLocalId="7" formalParameter="OUT">
                      <position x="260" y="160"/>
                      <position x="240" y="160"/>
                      <position x="240" y="230"/>
                      <position x="210" y="230"/>
                    </connection>
                  </connectionPointIn>
                </variable>
              </inputVariables>
              <inOutVariables/>
              <outputVariables>
                <variable formalParameter="Q1">
                  <connectionPointOut>
                    <relPosition x="60" y="30"/>
                  </connectionPointOut>
                </variable>
              </outputVariables>
            </block>
            <outVariable localId="9" width="90" height="20" negated="true">
              <position x="370" y="130"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="8" formalParameter="Q1">
                  <position x="370" y="140"/>
                  <position x="320" y="140"/>
                </connection>
              </connectionPointIn>
              <expression>PumpPermit</expression>
            </outVariable>
            <comment localId="10" width="330" height="30">
              <position x="40" y="290"/>
              <content>
                <xhtml:p><![CDATA[Heating and filling need a covered heater.]]></xhtml:p>
              </content>
            </comment>
            <inVariable localId="11" width="50" height="20">
              <position x="40" y="380"/>
              <connectionPointOut>
                <relPosition x="50" y="10"/>
              </connectionPointOut>
              <expression>Level</expression>
            </inVariable>
            <inVariable localId="12" width="40" height="20">
              <position x="50" y="400"/>
              <connectionPointOut>
                <relPosition x="40" y="10"/>
              </connectionPointOut>
              <expression>25.0</expression>
            </inVariable>
            <block localId="13" typeName="GT" width="70" height="60">
              <position x="140" y="360"/>
              <inputVariables>
                <variable formalParameter="IN1">
                  <connectionPointIn>
                    <relPosition x="0" y="30"/>
                    <connection refLocalId="11">
                      <position x="140" y="390"/>
                      <position x="90" y="390"/>
                    </connection>
                  </connectionPointIn>
                </variable>
                <variable formalParameter="IN2">
                  <connectionPointIn>
                    <relPosition x="0" y="50"/>
                    <connection refLocalId="12">
                      <position x="140" y="410"/>
                      <position x="90" y="410"/>
                    </connection>
                  </connectionPointIn>
                </variable>
              </inputVariables>
              <inOutVariables/>
              <outputVariables>
                <variable formalParameter="OUT">
                  <connectionPointOut>
                    <relPosition x="70" y="30"/>
                  </connectionPointOut>
                </variable>
              </outputVariables>
            </block>
            <inVariable localId="14" width="50" height="20">
              <position x="40" y="470"/>
              <connectionPointOut>
                <relPosition x="50" y="10"/>
              </connectionPointOut>
              <expression>Level</expression>
            </inVariable>
            <inVariable localId="15" width="40" height="20">
              <position x="50" y="490"/>
              <connectionPointOut>
                <relPosition x="40" y="10"/>
              </connectionPointOut>
              <expression>15.0</expression>
            </inVariable>
            <block localId="16" typeName="LT" width="70" height="60">
              <position x="140" y="450"/>
              <inputVariables>
                <variable formalParameter="IN1">
                  <connectionPointIn>
                    <relPosition x="0" y="30"/>
                    <connection refLocalId="14">
                      <position x="140" y="480"/>
                      <position x="90" y="480"/>
                    </connection>
                  </connectionPointIn>
                </variable>
                <variable formalParameter="IN2">
                  <connectionPointIn>
                    <relPosition x="0" y="50"/>
                    <connection refLocalId="15">
                      <position x="140" y="500"/>
                      <position x="90" y="500"/>
                    </connection>
                  </connectionPointIn>
                </variable>
              </inputVariables>
              <inOutVariables/>
              <outputVariables>
                <variable formalParameter="OUT">
                  <connectionPointOut>
                    <relPosition x="70" y="30"/>
                  </connectionPointOut>
                </variable>
              </outputVariables>
            </block>
            <block localId="17" typeName="SR" instanceName="covered" width="60" height="60">
              <position x="360" y="360"/>
              <inputVariables>
                <variable formalParameter="S1">
                  <connectionPointIn>
                    <relPosition x="0" y="30"/>
                    <connection refLocalId="13" formalParameter="OUT">
                      <position x="360" y="390"/>
                      <position x="210" y="390"/>
                    </connection>
                  </connectionPointIn>
                </variable>
                <variable formalParameter="R">
                  <connectionPointIn>
                    <relPosition x="0" y="50"/>
                    <connection refLocalId="16" formalParameter="OUT">
                      <position x="360" y="410"/>
                      <position x="340" y="410"/>
                      <position x="340" y="480"/>
                      <position x="210" y="480"/>
                    </connection>
                  </connectionPointIn>
                </variable>
              </inputVariables>
              <inOutVariables/>
              <outputVariables>
                <variable formalParameter="Q1">
                  <connectionPointOut>
                    <relPosition x="60" y="30"/>
                  </connectionPointOut>
                </variable>
              </outputVariables>
            </block>
            <outVariable localId="18" width="100" height="20">
              <position x="580" y="380"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="17" formalParameter="Q1">
                  <position x="580" y="390"/>
                  <position x="420" y="390"/>
                </connection>
              </connectionPointIn>
              <expression>HeaterPermit</expression>
            </outVariable>
            <inVariable localId="19" width="90" height="20">
              <position x="440" y="460"/>
              <connectionPointOut>
                <relPosition x="90" y="10"/>
              </connectionPointOut>
              <expression>FillRequest</expression>
            </inVariable>
            <inVariable localId="20" width="90" height="20">
              <position x="220" y="520"/>
              <connectionPointOut>
                <relPosition x="90" y="10"/>
              </connectionPointOut>
              <expression>BatchLevel</expression>
            </inVariable>
            <inVariable localId="21" width="40" height="20">
              <position x="270" y="540"/>
              <connectionPointOut>
                <relPosition x="40" y="10"/>
              </connectionPointOut>
              <expression>95.0</expression>
            </inVariable>
            <block localId="22" typeName="LT" width="70" height="60">
              <position x="360" y="500"/>
              <inputVariables>
                <variable formalParameter="IN1">
                  <connectionPointIn>
                    <relPosition x="0" y="30"/>
                    <connection refLocalId="20">
                      <position x="360" y="530"/>
                      <position x="310" y="530"/>
                    </connection>
                  </connectionPointIn>
                </variable>
                <variable formalParameter="IN2">
                  <connectionPointIn>
                    <relPosition x="0" y="50"/>
                    <connection refLocalId="21">
                      <position x="360" y="550"/>
                      <position x="310" y="550"/>
                    </connection>
                  </connectionPointIn>
                </variable>
              </inputVariables>
              <inOutVariables/>
              <outputVariables>
                <variable formalParameter="OUT">
                  <connectionPointOut>
                    <relPosition x="70" y="30"/>
                  </connectionPointOut>
                </variable>
              </outputVariables>
            </block>
            <block localId="23" typeName="AND" width="70" height="80">
              <position x="580" y="420"/>
              <inputVariables>
                <variable formalParameter="IN1">
                  <connectionPointIn>
                    <relPosition x="0" y="30"/>
                    <connection refLocalId="17" formalParameter="Q1">
                      <position x="580" y="450"/>
                      <position x="560" y="450"/>
                      <position x="560" y="390"/>
                      <position x="420" y="390"/>
                    </connection>
                  </connectionPointIn>
                </variable>
                <variable formalParameter="IN2">
                  <connectionPointIn>
                    <relPosition x="0" y="50"/>
                    <connection refLocalId="19">
                      <position x="580" y="470"/>
                      <position x="530" y="470"/>
                    </connection>
                  </connectionPointIn>
                </variable>
                <variable formalParameter="IN3">
                  <connectionPointIn>
                    <relPosition x="0" y="70"/>
                    <connection refLocalId="22" formalParameter="OUT">
                      <position x="580" y="490"/>
                      <position x="560" y="490"/>
                      <position x="560" y="530"/>
                      <position x="430" y="530"/>
                    </connection>
                  </connectionPointIn>
                </variable>
              </inputVariables>
              <inOutVariables/>
              <outputVariables>
                <variable formalParameter="OUT">
                  <connectionPointOut>
                    <relPosition x="70" y="30"/>
                  </connectionPointOut>
                </variable>
              </outputVariables>
            </block>
            <outVariable localId="24" width="80" height="20">
              <position x="810" y="440"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="23" formalParameter="OUT">
                  <position x="810" y="450"/>
                  <position x="650" y="450"/>
                </connection>
              </connectionPointIn>
              <expression>FillValve</expression>
            </outVariable>
          </FBD>
        </body>
        <documentation>
          <xhtml:p><![CDATA[Keeps the tanks from overflowing and the heater from running dry, whatever the sequence and the loops ask for.]]></xhtml:p>
        </documentation>
      </pou>
    </pous>
  </types>
  <instances>
    <configurations/>
  </instances>
</project>

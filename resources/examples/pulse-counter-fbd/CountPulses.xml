<?xml version="1.0" encoding="utf-8"?>
<project xmlns="http://www.plcopen.org/xml/tc6_0201" xmlns:xhtml="http://www.w3.org/1999/xhtml">
  <fileHeader companyName="" productName="Bumpless" productVersion="1" creationDateTime="1970-01-01T00:00:00"/>
  <contentHeader name="CountPulses">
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
      <pou name="CountPulses" pouType="program">
        <interface>
          <localVars>
            <variable name="R_TRIG_1">
              <type>
                <derived name="R_TRIG"/>
              </type>
            </variable>
            <variable name="CTU_1">
              <type>
                <derived name="CTU"/>
              </type>
            </variable>
          </localVars>
        </interface>
        <body>
          <FBD>
            <block localId="1" typeName="R_TRIG" instanceName="R_TRIG_1" width="60" height="40">
              <position x="160" y="60"/>
              <inputVariables>
                <variable formalParameter="CLK">
                  <connectionPointIn>
                    <relPosition x="0" y="30"/>
                    <connection refLocalId="3">
                      <position x="160" y="90"/>
                      <position x="100" y="90"/>
                    </connection>
                  </connectionPointIn>
                </variable>
              </inputVariables>
              <inOutVariables/>
              <outputVariables>
                <variable formalParameter="Q">
                  <connectionPointOut>
                    <relPosition x="60" y="30"/>
                  </connectionPointOut>
                </variable>
              </outputVariables>
            </block>
            <block localId="2" typeName="CTU" instanceName="CTU_1" width="60" height="80">
              <position x="320" y="60"/>
              <inputVariables>
                <variable formalParameter="CU">
                  <connectionPointIn>
                    <relPosition x="0" y="30"/>
                    <connection refLocalId="1" formalParameter="Q">
                      <position x="320" y="90"/>
                      <position x="220" y="90"/>
                    </connection>
                  </connectionPointIn>
                </variable>
                <variable formalParameter="R">
                  <connectionPointIn>
                    <relPosition x="0" y="50"/>
                    <connection refLocalId="4">
                      <position x="320" y="110"/>
                      <position x="280" y="110"/>
                    </connection>
                  </connectionPointIn>
                </variable>
                <variable formalParameter="PV">
                  <connectionPointIn>
                    <relPosition x="0" y="70"/>
                    <connection refLocalId="5">
                      <position x="320" y="130"/>
                      <position x="280" y="130"/>
                    </connection>
                  </connectionPointIn>
                </variable>
              </inputVariables>
              <inOutVariables/>
              <outputVariables>
                <variable formalParameter="Q">
                  <connectionPointOut>
                    <relPosition x="60" y="30"/>
                  </connectionPointOut>
                </variable>
                <variable formalParameter="CV">
                  <connectionPointOut>
                    <relPosition x="60" y="50"/>
                  </connectionPointOut>
                </variable>
              </outputVariables>
            </block>
            <inVariable localId="3" width="40" height="20">
              <position x="60" y="80"/>
              <connectionPointOut>
                <relPosition x="40" y="10"/>
              </connectionPointOut>
              <expression>IN1</expression>
            </inVariable>
            <inVariable localId="4" width="40" height="20">
              <position x="240" y="100"/>
              <connectionPointOut>
                <relPosition x="40" y="10"/>
              </connectionPointOut>
              <expression>RST</expression>
            </inVariable>
            <inVariable localId="5" width="30" height="20">
              <position x="250" y="120"/>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <expression>10</expression>
            </inVariable>
            <outVariable localId="6" width="40" height="20">
              <position x="420" y="80"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="2" formalParameter="Q">
                  <position x="420" y="90"/>
                  <position x="380" y="90"/>
                </connection>
              </connectionPointIn>
              <expression>OUT1</expression>
            </outVariable>
            <outVariable localId="7" width="40" height="20">
              <position x="420" y="100"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="2" formalParameter="CV">
                  <position x="420" y="110"/>
                  <position x="380" y="110"/>
                </connection>
              </connectionPointIn>
              <expression>CNT</expression>
            </outVariable>
          </FBD>
        </body>
      </pou>
    </pous>
  </types>
  <instances>
    <configurations/>
  </instances>
</project>

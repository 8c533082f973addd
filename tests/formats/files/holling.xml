<?xml version="1.0" encoding="UTF-8"?>
<!-- Señuelo: logistic prey, saturating predator, in a pond of size 5 -->
<sbml xmlns="http://www.sbml.org/sbml/level2/version4" level="2" version="4">
  <model id="holling">
    <listOfFunctionDefinitions>
      <functionDefinition id="saturating">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <lambda>
            <bvar><ci>a</ci></bvar><bvar><ci>b</ci></bvar>
            <apply><divide/><ci>a</ci><apply><plus/><ci>a</ci><ci>b</ci></apply></apply>
          </lambda>
        </math>
      </functionDefinition>
    </listOfFunctionDefinitions>
    <listOfCompartments><compartment id="pond" size="5"/></listOfCompartments>
    <listOfSpecies>
      <species id="x" compartment="pond" initialAmount="5"/>
      <species id="y" compartment="pond" initialConcentration="1"/>
      <species id="K" compartment="pond" initialConcentration="4" boundaryCondition="true"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="a" value="0.5"/>
      <parameter id="e" value="2"/>
      <parameter id="d" value="0.25"/>
      <parameter id="eaten" constant="false"/>
    </listOfParameters>
    <listOfRules>
      <assignmentRule variable="eaten">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply><times/><apply><ci>saturating</ci><ci>x</ci><ci>a</ci></apply><ci>y</ci></apply>
        </math>
      </assignmentRule>
      <rateRule variable="y">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply><minus/>
            <apply><times/><ci>e</ci><ci>eaten</ci></apply>
            <apply><times/><ci>d</ci><ci>y</ci></apply>
          </apply>
        </math>
      </rateRule>
    </listOfRules>
    <listOfReactions>
      <reaction id="growth">
        <listOfReactants><speciesReference species="x"/><speciesReference species="K"/></listOfReactants>
        <listOfProducts><speciesReference species="x" stoichiometry="3"/></listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/>
              <cn type="e-notation">25<sep/>-1</cn><ci>r</ci><ci>x</ci>
              <apply><minus/><cn type="integer">1</cn><apply><divide/><ci>x</ci><ci>K</ci></apply></apply>
            </apply>
          </math>
          <listOfParameters><parameter id="r" value="1.5"/></listOfParameters>
        </kineticLaw>
      </reaction>
      <reaction id="predation">
        <listOfReactants><speciesReference species="x"/></listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><ci>pond</ci><ci>eaten</ci></apply>
          </math>
        </kineticLaw>
      </reaction>
    </listOfReactions>
  </model>
</sbml>

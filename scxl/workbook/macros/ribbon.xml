<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<customUI xmlns="http://schemas.microsoft.com/office/2006/01/customui" onLoad="RibbonLoaded">
  <ribbon>
    <tabs>
      <tab id="ScxlTab" label="scxl">
        <group id="PlanGroup" label="Plan">
          <button id="Replan" label="Re-plan" size="large" imageMso="RefreshAll" onAction="RibbonClicked"
            supertip="Find the best plan for the inputs as they stand."/>
          <button id="CheckData" label="Check data" size="large" imageMso="DataValidation" onAction="RibbonClicked"
            supertip="List what is wrong with the inputs."/>
          <button id="StopWork" label="Stop" size="large" imageMso="CancelRequest" onAction="RibbonClicked"
            supertip="Stop the work and keep the best found so far. On Windows, press Esc."/>
          <comboBox id="ScenarioPicker" label="Scenario" sizeString="WWWWWWWWWWWWWW" invalidateContentOnDrop="true"
            getItemCount="ScenarioCount" getItemLabel="ScenarioLabel" getText="ScenarioText" onChange="ScenarioPicked"
            supertip="The scenario that Re-plan plans."/>
        </group>
        <group id="StudyGroup" label="Ask">
          <button id="PromiseOrder" label="Promise" size="large" imageMso="DateAndTimeInsert" onAction="RibbonClicked"
            supertip="Find when a new order can be delivered."/>
          <button id="CompareScenarios" label="Compare" size="large" imageMso="ChartTypeColumnInsertGallery" onAction="RibbonClicked"
            supertip="Plan every scenario, side by side."/>
          <button id="RunSweep" label="Sweep" size="large" imageMso="ConditionalFormattingColorScalesGallery" onAction="RibbonClicked"
            supertip="Plan a grid of variations on a disruption."/>
          <button id="RunStress" label="Stress test" size="large" imageMso="ErrorChecking" onAction="RibbonClicked"
            supertip="Knock out each site and route in turn."/>
        </group>
        <group id="FollowGroup" label="Follow">
          <button id="AcceptPlan" label="Accept plan" size="large" imageMso="AcceptInvitation" onAction="RibbonClicked"
            supertip="Make this the plan that changes are measured from."/>
          <button id="RollForward" label="Roll forward" size="large" imageMso="Redo" onAction="RibbonClicked"
            supertip="Take the first periods as done."/>
        </group>
      </tab>
    </tabs>
  </ribbon>
</customUI>

<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<customUI xmlns="http://schemas.microsoft.com/office/2006/01/customui" onLoad="RibbonLoaded">
  <ribbon>
    <tabs>
      <tab id="ScxlTab" label="scxl">
        <group id="PlanGroup" label="Plan">
$plan
          <comboBox id="ScenarioPicker" label="Scenario" sizeString="WWWWWWWWWWWWWW" invalidateContentOnDrop="true"
            getItemCount="ScenarioCount" getItemLabel="ScenarioLabel" getText="ScenarioText" onChange="ScenarioPicked" supertip="The scenario that Re-plan plans."/>
        </group>
        <group id="StudyGroup" label="Ask">
$studies
        </group>
        <group id="FollowGroup" label="Follow">
$follow
        </group>
        <group id="SheetGroup" label="Show a sheet">
$sheets
        </group>
      </tab>
    </tabs>
  </ribbon>
</customUI>

Option Explicit

' Stands in for WScript.Shell, for its environment variables, for a control on the ribbon, and
' for a hyperlink.

Public ID As String
Public Tag As String
Public ScreenTip As String
Public Range As Object

Public Function Environment(ByVal Kind As String) As Object
    Set Environment = New ScriptHost
End Function

Public Property Let Item(ByVal Key As String, ByVal Value As String)
End Property

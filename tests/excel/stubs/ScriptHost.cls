Option Explicit

' Stands in for WScript.Shell, for its environment variables, and for a control on the ribbon.

Public ID As String

Public Function Environment(ByVal Kind As String) As Object
    Set Environment = New ScriptHost
End Function

Public Property Let Item(ByVal Key As String, ByVal Value As String)
End Property

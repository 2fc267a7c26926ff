Attribute VB_Name = "LookUps"
Option Explicit
Option Private Module

' Answers about the plan on show, from the text that scxl.workbook.content.look_ups writes.

Private Digest As String
Private Answers As String
Private SmallAnswers As String

Public Function FigureOnShow(ByVal Item As Variant) As Variant
    Dim Wanted As String

    On Error GoTo Failed
    Wanted = AsName(Item)
    FigureOnShow = Answer("f:" & Replace(Replace(Replace(Wanted, " ", ""), "_", ""), "-", ""), _
        "No figure is named '" & Wanted & "'. Choose an item of the sheet Summary.")
    Exit Function
Failed:
    FigureOnShow = "#scxl: Give the name of one figure, such as profit."
End Function

Public Function StatusOnShow(ByVal Order As Variant, ByVal Material As Variant) As Variant
    Dim Wanted As String
    Dim Part As String
    Dim Fault As String

    On Error GoTo Failed
    Wanted = AsName(Order)
    Part = AsName(Material)
    Fault = "No order is named '" & Wanted & "'."
    If Part <> "" Then Fault = "No order '" & Wanted & "' has a line for '" & Part & "'."
    StatusOnShow = Answer("o:" & Escaped(Wanted) & "~m" & Escaped(Part), Fault)
    Exit Function
Failed:
    StatusOnShow = "#scxl: Give one order number, and at most one material."
End Function

' It fails on an error, or on several cells.
Private Function AsName(ByVal Given As Variant) As String
    Dim Content As Variant

    Content = Given ' Of a cell, this takes the value.
    If IsError(Content) Or IsArray(Content) Then Err.Raise 13
    AsName = Trim(Replace(CStr(Content), ChrW(160), " "))
End Function

Private Function Escaped(ByVal Text As String) As String
    Escaped = Replace(Replace(Text, "~", "~t"), "|", "~b")
End Function

' The exact spelling comes first, and then any case.
Private Function Answer(ByVal Question As String, ByVal Fault As String) As Variant
    Dim Start As Long
    Dim Text As String

    If CStr(NamedCell(KEPT_PLAN).Cells(1, 1).Value) = "" Then
        Answer = "#scxl: There is no plan yet. Click Re-plan."
        Exit Function
    End If
    ReadAnswers
    Start = InStr(1, Answers, "|" & Question & "|", vbBinaryCompare)
    If Start = 0 Then Start = InStr(1, SmallAnswers, LCase("|" & Question & "|"), vbBinaryCompare)
    If Start = 0 Then
        Answer = "#scxl: " & Fault
        Exit Function
    End If
    Start = Start + Len(Question) + 2
    Text = Mid(Answers, Start, InStr(Start, Answers, "|", vbBinaryCompare) - Start)
    If Text = "" Then
        Answer = ""
    ElseIf Left(Text, 1) = "'" Then
        Answer = Mid(CStr(Unpacked(Text)), 2)
    Else
        Answer = Unpacked(Text)
    End If
End Function

' Once for each plan.
Private Sub ReadAnswers()
    Dim Pieces As Range
    Dim Position As Long

    Set Pieces = NamedCell(LOOK_UP_CELLS)
    If CStr(Pieces.Cells(1, 1).Value) = Digest Then Exit Sub
    Answers = ""
    For Position = 2 To Pieces.Rows.Count
        Answers = Answers & CStr(Pieces.Cells(Position, 1).Value)
    Next Position
    SmallAnswers = LCase(Answers)
    Digest = CStr(Pieces.Cells(1, 1).Value)
End Sub

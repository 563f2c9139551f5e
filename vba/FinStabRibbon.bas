Attribute VB_Name = "FinStabRibbon"
' Hands a ribbon command to Python. Only a key that the build listed gets there, and nothing of a
' workbook's name or path does.
Option Explicit
Option Private Module

Private Const ASK_THE_DOCTOR As String = "Run  finstab-xl doctor  in a terminal for the cause and its cure."

Private busy As Boolean

Public Sub FinStabOnAction(control As IRibbonControl)
    FinStabPress control.Tag
End Sub

Public Sub FinStabPress(ByVal commandKey As String)
    Dim scratch As Workbook

    If busy Or Not FinStabIsCommand(commandKey) Then Exit Sub
    busy = True
    On Error GoTo failed
    If ActiveWorkbook Is Nothing Then
        If InProtectedView() Then
            Complain "This workbook is in Protected View. Press Enable Editing first."
            GoTo finished
        End If
        ' Python reaches Excel through a workbook's window.
        Set scratch = Application.Workbooks.Add
        scratch.Saved = True
    End If

#If Mac Then
    ' This returns at once, because Python can drive Excel only while no macro runs.
    AppleScriptTask "FinStab.applescript", "press", commandKey
#Else
    If FinStabInFormulaProcess(commandKey) Then
        PressInFormulaProcess commandKey
    Else
        PressInOwnProcess commandKey
        ' In case Excel raised no event for a workbook that was made while this macro waited.
        If Left$(commandKey, 4) = "new:" Or commandKey = "upgrade" Then FinStabMend ActiveWorkbook
    End If
    If Not scratch Is Nothing Then CloseIfUntouched scratch
#End If

finished:
    busy = False
    Exit Sub

failed:
    Complain "FinStab could not run this command." & vbLf & Err.Description & vbLf & vbLf & ASK_THE_DOCTOR
    Resume finished
End Sub

Private Sub PressInFormulaProcess(ByVal commandKey As String)
    Dim server As Object, fault As String, alerts As Boolean

    Set server = FinStabServer(True)
    fault = FinStabTakeFault()
    If server Is Nothing Then Err.Raise vbObjectError + 513, "FinStab", fault
    If fault <> "" Then Complain "A formula failed on its way to Python or back." & vbLf & fault

    server.SetAttr server.Module("xlwings._xlwindows"), "BOOK_CALLER", ActiveWorkbook
    ' With alerts on, Excel complains of an OLE action if a message stays open for 90 seconds.
    ' Should the call fail, Excel turns them back on when the macro ends.
    alerts = Application.DisplayAlerts
    Application.DisplayAlerts = False
    server.CallUDF FINSTAB_BRIDGE, "press", Array(commandKey)
    Application.DisplayAlerts = alerts
End Sub

' A process of its own has no time limit, and leaves the formulas' process free to recalculate.
Private Sub PressInOwnProcess(ByVal commandKey As String)
    Dim commandLine As String, exitCode As Long

#If Mac Then
#Else
    commandLine = FinStabLauncher() & " press " & commandKey & " " & CStr(Application.Hwnd)
    ' Esc is Python's signal to stop, and must not break into this macro. Excel resets the setting.
    Application.EnableCancelKey = xlDisabled
    exitCode = CreateObject("WScript.Shell").Run(commandLine, 0, True)
#End If
    If exitCode <> 0 Then
        Application.StatusBar = False
        Application.ScreenUpdating = True
        Err.Raise vbObjectError + 514, "FinStab", _
            "Python ended with code " & exitCode & ". Any details are in %TEMP%\FinStab-error.log."
    End If
End Sub

Private Function InProtectedView() As Boolean
    Dim host As Object

    ' Bound late, since Excel for Mac may lack the member.
    Set host = Application
    On Error Resume Next
    InProtectedView = Not host.ActiveProtectedViewWindow Is Nothing
End Function

Private Sub CloseIfUntouched(ByVal book As Workbook)
    On Error GoTo alreadyClosed
    If book.Saved And book.Path = "" Then book.Close False
alreadyClosed:
End Sub

Private Sub Complain(ByVal message As String)
    MsgBox message, vbExclamation, "FinStab"
End Sub

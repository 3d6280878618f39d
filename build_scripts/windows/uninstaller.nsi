; The uninstaller. /S is silent. It exits with 2 if it refuses.
; It is an ordinary NSIS program: one from WriteUninstaller starts a copy of itself and exits with 0 at once.
!include common.nsh

VIAddVersionKey FileDescription "PrePost uninstaller"
Caption "Uninstall PrePost"
AutoCloseWindow true

!define MUI_PAGE_HEADER_TEXT "Uninstalling"
!define MUI_PAGE_HEADER_SUBTEXT "Please wait while PrePost is removed."
!define MUI_INSTFILESPAGE_FINISHHEADER_TEXT "Uninstalled"
!define MUI_INSTFILESPAGE_FINISHHEADER_SUBTEXT "Your own files were left as they are."
!define MUI_INSTFILESPAGE_ABORTHEADER_TEXT "Not uninstalled"
!define MUI_INSTFILESPAGE_ABORTHEADER_SUBTEXT "PrePost could not be removed."
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

!define LAST_STEP "/REMOVE-UNINSTALLER"

Function .onInit
  ; _?=FOLDER is how deployment tools name the folder to any NSIS uninstaller.
  ${WordFind} $CMDLINE " _?=" "E+1}" $INSTDIR
  ${IfThen} ${Errors} ${|} StrCpy $INSTDIR $EXEDIR ${|}
  SetOutPath $TEMP  ; a working folder cannot be removed
  ${WordFind} $CMDLINE " ${LAST_STEP} " "E+1}" $0
  ${IfNot} ${Errors}
    Call RemoveUninstaller
  ${EndIf}
  MessageBox MB_OKCANCEL|MB_ICONQUESTION "Remove PrePost from $INSTDIR? Your own files stay." /SD IDOK IDOK +3
  SetErrorLevel 1
  Quit
FunctionEnd

Section
  Call RefuseUnlessOursAndIdle
  Call SetProgramAside
  RMDir /r "${OLD}"
  RMDir /r "${NEW}"
  ${If} ${FileExists} "${OLD}\*"
    !insertmacro Refuse "Some of PrePost's files are open in another program. Close it, and uninstall again."
  ${EndIf}
  Delete "$SMPROGRAMS\PrePost.lnk"
  DeleteRegKey HKCU "${CLASSES}\.prepost"
  DeleteRegKey HKCU "${CLASSES}\PrePost.Study"
  DeleteRegKey HKCU "${UNINSTALL_KEY}"
  !insertmacro RefreshExplorer
  Delete "$LOCALAPPDATA\PrePost\preferences.json"
  Delete "$LOCALAPPDATA\PrePost\recovery-*"
  Delete "$LOCALAPPDATA\PrePost\prepost-errors.log"
  RMDir "$LOCALAPPDATA\PrePost"
SectionEnd

; A program cannot delete itself, so a copy does that once this one has given its status.
Function .onInstSuccess
  MessageBox MB_OK|MB_ICONINFORMATION "PrePost has been removed." /SD IDOK
  CopyFiles /SILENT $EXEPATH "$TEMP\PrePost-uninstall.exe"
  Exec '"$TEMP\PrePost-uninstall.exe" /S ${LAST_STEP} _?=$INSTDIR'
FunctionEnd

Function RemoveUninstaller
  ${For} $0 1 100
    ${IfThen} ${FileExists} "$INSTDIR\PrePost.exe" ${|} ${ExitFor} ${|}  ; installed again meanwhile
    Delete "$INSTDIR\Uninstall.exe"
    ${IfNotThen} ${FileExists} "$INSTDIR\Uninstall.exe" ${|} ${ExitFor} ${|}
    Sleep 100
  ${Next}
  RMDir $INSTDIR
  SetErrorLevel 0
  Quit
FunctionEnd

; A per-user installer, which needs no administrator. build.py defines VERSION, FILES, OUTPUT, ICON and ARCH.
; /S is silent, and /D=FOLDER, last and unquoted, chooses the folder.
Target ${ARCH}-unicode
!include MUI2.nsh
!include LogicLib.nsh

!define UNINSTALL_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\PrePost"
!define CLASSES "Software\Classes"
!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_FINISHPAGE_RUN "$INSTDIR\PrePost.exe"
!ifdef SIGN
  !uninstfinalize '${SIGN} "%1"' = 0
!endif

Name "PrePost"
OutFile "${OUTPUT}"
BrandingText "PrePost ${VERSION}"
RequestExecutionLevel user
ManifestDPIAware true
InstallDir "$LOCALAPPDATA\Programs\PrePost"
InstallDirRegKey HKCU "${UNINSTALL_KEY}" InstallLocation
SetCompressor /SOLID lzma
SetCompressorDictSize 64
VIProductVersion "${VERSION}.0"
VIAddVersionKey ProductName "PrePost"
VIAddVersionKey FileDescription "PrePost installer"
VIAddVersionKey FileVersion "${VERSION}"
VIAddVersionKey LegalCopyright "See THIRD-PARTY-NOTICES.txt"

!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

!macro Refuse MESSAGE
  MessageBox MB_OK|MB_ICONSTOP "${MESSAGE}" /SD IDOK
  SetErrorLevel 2
  Abort
!macroend

; Only what was installed is removed: the folder may also hold the user's own files.
!macro RemoveProgram
  Delete "$INSTDIR\PrePost.exe"
  ${If} ${FileExists} "$INSTDIR\PrePost.exe"
    !insertmacro Refuse "PrePost is running, or its folder is read-only. Close it and try again."
  ${EndIf}
  Delete "$INSTDIR\prepost-cli.exe"
  Delete "$INSTDIR\THIRD-PARTY-NOTICES.txt"
  ${If} ${FileExists} "$INSTDIR\_internal\prepost_resources\*"
    RMDir /r "$INSTDIR\_internal"
  ${EndIf}
!macroend

!macro RefreshExplorer
  System::Call 'shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)'
!macroend

Section
  !insertmacro RemoveProgram
  ${If} ${FileExists} "$INSTDIR\_internal\*"
    !insertmacro Refuse "That folder holds another program. Choose an empty one."
  ${EndIf}
  ClearErrors
  SetOutPath "$INSTDIR"
  File /r "${FILES}"
  WriteUninstaller "$INSTDIR\Uninstall.exe"
  ${If} ${Errors}
    !insertmacro Refuse "PrePost could not be written to that folder. Choose one that you may write to."
  ${EndIf}
  CreateShortcut "$SMPROGRAMS\PrePost.lnk" "$INSTDIR\PrePost.exe"

  WriteRegStr HKCU "${CLASSES}\.prepost" "" "PrePost.Study"
  WriteRegStr HKCU "${CLASSES}\PrePost.Study" "" "PrePost study"
  WriteRegStr HKCU "${CLASSES}\PrePost.Study\DefaultIcon" "" '"$INSTDIR\PrePost.exe",0'
  WriteRegStr HKCU "${CLASSES}\PrePost.Study\shell\open\command" "" '"$INSTDIR\PrePost.exe" "%1"'
  !insertmacro RefreshExplorer

  WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayName "PrePost"
  WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayVersion "${VERSION}"
  WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayIcon "$INSTDIR\PrePost.exe"
  WriteRegStr HKCU "${UNINSTALL_KEY}" InstallLocation "$INSTDIR"
  WriteRegStr HKCU "${UNINSTALL_KEY}" UninstallString '"$INSTDIR\Uninstall.exe"'
  WriteRegStr HKCU "${UNINSTALL_KEY}" QuietUninstallString '"$INSTDIR\Uninstall.exe" /S'
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" NoModify 1
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" NoRepair 1
SectionEnd

Section Uninstall
  !insertmacro RemoveProgram
  Delete "$INSTDIR\Uninstall.exe"
  RMDir "$INSTDIR"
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

; A per-user installer, which needs no administrator. It packs FILES and UNINSTALLER.
; /S is silent, and /D=FOLDER, last and unquoted, chooses the folder. It exits with 2 if it refuses.
; An upgrade unpacks beside the old version and then changes places with it, so it finishes or changes nothing.
SetCompressor /SOLID lzma
SetCompressorDictSize 64
!define MOVES_UNINSTALLER
!include common.nsh

VIAddVersionKey FileDescription "PrePost installer"
InstallDir "${DEFAULT_FOLDER}"
InstallDirRegKey HKCU "${UNINSTALL_KEY}" InstallLocation
AllowSkipFiles off

!define MUI_FINISHPAGE_RUN "$INSTDIR\PrePost.exe"
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_LANGUAGE English

; NSIS takes the usual folder, without a word, in place of one on a drive that is absent.
Function .onInit
  System::Call 'kernel32::GetCommandLineW() w .r0'
  ${WordFind} $0 " /D=" "E+1}" $0
  ${IfNot} ${Errors}
    StrCpy $1 $INSTDIR
    StrCpy $INSTDIR $0
    ${If} $INSTDIR != $1
      !insertmacro Refuse "There is no such place as $0. Give /D the whole path, without quotes."
    ${EndIf}
  ${EndIf}
FunctionEnd

Function .onInstFailed
  SetOutPath $TEMP
  RMDir /r "${NEW}"
FunctionEnd

Section
  Call RefuseUnlessOursAndIdle
  RMDir /r "${NEW}"
  ${If} ${FileExists} "${NEW}\*"
    !insertmacro Refuse "${IN_USE} Nothing was changed. Close it and try again."
  ${EndIf}
  ClearErrors
  SetOutPath "${NEW}"
  ${IfNot} ${Errors}
    File /r "${FILES}"
    File "${UNINSTALLER}"
  ${EndIf}
  ${If} ${Errors}
    !insertmacro Refuse "PrePost could not be written to that folder. Choose one that you may write to."
  ${EndIf}
  SetOutPath $INSTDIR

  Call SetProgramAside
  !insertmacro MoveProgram "${NEW}" $INSTDIR
  ${If} $Moved == no
    !insertmacro MoveProgram $INSTDIR "${NEW}"
    Call PutProgramBack
  ${EndIf}
  RMDir "${NEW}"
  RMDir /r "${OLD}"  ; what is still held open goes with the next upgrade, or with the uninstaller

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

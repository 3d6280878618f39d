; What the installer and the uninstaller share. build.py defines VERSION, OUTPUT, ICON and ARCH.
Target ${ARCH}-unicode
!include MUI2.nsh
!include LogicLib.nsh
!include WordFunc.nsh

!define UNINSTALL_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\PrePost"
!define CLASSES "Software\Classes"
!define DEFAULT_FOLDER "$LOCALAPPDATA\Programs\PrePost"
!define NEW "$INSTDIR\~prepost-new"
!define OLD "$INSTDIR\~prepost-old"
!define IN_USE "PrePost is running, another program has one of its files open, or its folder is read-only."
!define MUI_ICON "${ICON}"

Name "PrePost"
OutFile "${OUTPUT}"
BrandingText "PrePost ${VERSION}"
RequestExecutionLevel user
ManifestDPIAware true
VIProductVersion "${VERSION}.0"
VIAddVersionKey ProductName "PrePost"
VIAddVersionKey FileVersion "${VERSION}"
VIAddVersionKey LegalCopyright "See THIRD-PARTY-NOTICES.txt"

Var From
Var To
Var Moved
Var SetAside

!macro Refuse MESSAGE
  MessageBox MB_OK|MB_ICONSTOP "${MESSAGE}" /SD IDOK
  SetErrorLevel 2
  Abort
!macroend

!macro RefreshExplorer
  System::Call 'shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)'
!macroend

; Only these are ever moved or removed: the folder may also hold the user's own files.
!macro ForEachPart ACTION
  !insertmacro ${ACTION} _internal
  !insertmacro ${ACTION} PrePost.exe
  !insertmacro ${ACTION} prepost-cli.exe
  !insertmacro ${ACTION} THIRD-PARTY-NOTICES.txt
  !ifdef MOVES_UNINSTALLER
    !insertmacro ${ACTION} Uninstall.exe
  !endif
!macroend

; A virus scanner holds a file for a moment, so each move is tried for a few seconds.
!macro MovePart NAME
  ${If} $Moved == yes
    ${For} $0 1 20
      ClearErrors
      Rename "$From\${NAME}" "$To\${NAME}"
      ${IfNot} ${Errors}
      ${OrIfNot} ${FileExists} "$From\${NAME}"
        ${ExitFor}
      ${EndIf}
      Sleep 250
    ${Next}
    ${IfThen} $0 > 20 ${|} StrCpy $Moved no ${|}
  ${EndIf}
!macroend

Function MoveParts
  StrCpy $Moved yes
  !insertmacro ForEachPart MovePart
FunctionEnd

!macro MoveProgram FROM TO
  StrCpy $From "${FROM}"
  StrCpy $To "${TO}"
  Call MoveParts
!macroend

; Windows lets a running program be renamed, but not opened for writing.
!macro RefuseIfRunning NAME
  ${If} ${FileExists} "$INSTDIR\${NAME}"
    ClearErrors
    FileOpen $0 "$INSTDIR\${NAME}" a
    ${If} ${Errors}
      !insertmacro Refuse "${IN_USE} Nothing was changed. Close it and try again."
    ${EndIf}
    FileClose $0
  ${EndIf}
!macroend

; Version 1.0.0 could leave _internal half removed, so its place and its registration also show whose it is.
Function RefuseUnlessOursAndIdle
  ReadRegStr $0 HKCU "${UNINSTALL_KEY}" InstallLocation
  ${If} ${FileExists} "$INSTDIR\_internal\*"
  ${AndIfNot} ${FileExists} "$INSTDIR\_internal\prepost_resources\*"
  ${AndIf} $INSTDIR != $0
  ${AndIf} $INSTDIR != "${DEFAULT_FOLDER}"
    !insertmacro Refuse "That folder holds another program. Choose another folder."
  ${EndIf}
  !insertmacro RefuseIfRunning PrePost.exe
  !insertmacro RefuseIfRunning prepost-cli.exe
FunctionEnd

; Deleting can stop half way, and cannot be undone. A move either happens or is taken back.
Function SetProgramAside
  StrCpy $0 0
  ${Do}
    IntOp $0 $0 + 1
    StrCpy $SetAside "${OLD}\$0"
  ${LoopWhile} ${FileExists} "$SetAside\*"
  CreateDirectory $SetAside
  !insertmacro MoveProgram $INSTDIR $SetAside
  ${If} $Moved == no
    Call PutProgramBack
  ${EndIf}
FunctionEnd

Function PutProgramBack
  !insertmacro MoveProgram $SetAside $INSTDIR
  ${If} $Moved == no
    !insertmacro Refuse "${IN_USE} Restart the PC, and run the installer again."
  ${EndIf}
  RMDir $SetAside
  RMDir "${OLD}"
  !insertmacro Refuse "${IN_USE} Nothing was changed. Close it and try again."
FunctionEnd

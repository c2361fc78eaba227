; The build defines VERSION, APP_FILES, ICON, REMOVALS and INSTALLER.
Unicode true
ManifestDPIAware true
RequestExecutionLevel user
SetCompressor /SOLID lzma

!include LogicLib.nsh
!include MUI2.nsh

!define CLASSES "Software\Classes"
!define RUN_TYPE "PoolDesk.Run"
!define UNINSTALL_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\PoolDesk"

Name "PoolDesk"
BrandingText "PoolDesk ${VERSION}"
OutFile "${INSTALLER}"
InstallDir "$LOCALAPPDATA\Programs\PoolDesk"
InstallDirRegKey HKCU "${UNINSTALL_KEY}" "InstallLocation"

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_FINISHPAGE_RUN "$INSTDIR\PoolDesk.exe"
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE "English"

; Windows refuses to open a running program for writing.
!macro WaitUntilClosed PROGRAM
  ${DoWhile} ${FileExists} "$INSTDIR\${PROGRAM}"
    ClearErrors
    FileOpen $0 "$INSTDIR\${PROGRAM}" a
    ${IfNot} ${Errors}
      FileClose $0
      ${Break}
    ${EndIf}
    ${If} ${Cmd} `MessageBox MB_RETRYCANCEL "PoolDesk is open. Close it, then choose Retry." /SD IDCANCEL IDCANCEL`
      Abort
    ${EndIf}
  ${Loop}
!macroend

!macro AnnounceFileTypes
  System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)" ; SHCNE_ASSOCCHANGED
!macroend

Section "Install"
  !insertmacro WaitUntilClosed "PoolDesk.exe"
  !insertmacro WaitUntilClosed "pooldesk-cli.exe"
  ; Only the older version knows its own files. _?= makes its uninstaller finish before this goes on.
  ${If} ${FileExists} "$INSTDIR\Uninstall PoolDesk.exe"
    ExecWait '"$INSTDIR\Uninstall PoolDesk.exe" /S _?=$INSTDIR'
  ${EndIf}

  SetOutPath "$INSTDIR"
  File /r "${APP_FILES}"
  WriteUninstaller "$INSTDIR\Uninstall PoolDesk.exe"
  CreateShortcut "$SMPROGRAMS\PoolDesk.lnk" "$INSTDIR\PoolDesk.exe"

  WriteRegStr HKCU "${CLASSES}\.pooldesk" "" "${RUN_TYPE}"
  WriteRegStr HKCU "${CLASSES}\${RUN_TYPE}" "" "PoolDesk run"
  WriteRegStr HKCU "${CLASSES}\${RUN_TYPE}\DefaultIcon" "" "$INSTDIR\PoolDesk.exe,0"
  WriteRegStr HKCU "${CLASSES}\${RUN_TYPE}\shell\open\command" "" '"$INSTDIR\PoolDesk.exe" "%1"'
  !insertmacro AnnounceFileTypes

  WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayName" "PoolDesk"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayVersion" "${VERSION}"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayIcon" "$INSTDIR\PoolDesk.exe,0"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "InstallLocation" "$INSTDIR"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "UninstallString" '"$INSTDIR\Uninstall PoolDesk.exe"'
  WriteRegStr HKCU "${UNINSTALL_KEY}" "QuietUninstallString" '"$INSTDIR\Uninstall PoolDesk.exe" /S'
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" "NoModify" 1
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" "NoRepair" 1
SectionEnd

Section "Uninstall"
  !insertmacro WaitUntilClosed "PoolDesk.exe"
  !insertmacro WaitUntilClosed "pooldesk-cli.exe"
  !include "${REMOVALS}"
  Delete "$INSTDIR\Uninstall PoolDesk.exe"
  RMDir "$INSTDIR"
  Delete "$SMPROGRAMS\PoolDesk.lnk"

  ; Another program may have taken the file type since.
  ReadRegStr $0 HKCU "${CLASSES}\.pooldesk" ""
  ${If} $0 == "${RUN_TYPE}"
    DeleteRegKey HKCU "${CLASSES}\.pooldesk"
  ${EndIf}
  DeleteRegKey HKCU "${CLASSES}\${RUN_TYPE}"
  DeleteRegKey HKCU "${UNINSTALL_KEY}"
  !insertmacro AnnounceFileTypes
SectionEnd

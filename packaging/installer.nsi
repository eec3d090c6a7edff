; Installs for one user, so it needs no administrator. installer.py defines VERSION, OUTPUT and LISTS.
Unicode true
; The application is for 64 bits, and so is its installer where this NSIS can make one.
!if /FileExists "${NSISDIR}/Stubs/zlib-amd64-unicode"
  Target amd64-unicode
!endif
RequestExecutionLevel user
ManifestDPIAware true
Name "agloss"
OutFile "${OUTPUT}"
InstallDir "$LOCALAPPDATA\Programs\agloss"

!include MUI2.nsh
!include LogicLib.nsh
!define CLASSES "Software\Classes"
!define LISTED "Software\Microsoft\Windows\CurrentVersion\Uninstall\agloss"

!define MUI_FINISHPAGE_RUN "$INSTDIR\agloss.exe"
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English
!insertmacro MUI_LANGUAGE Spanish
LangString RUNNING ${LANG_ENGLISH} "agloss is open. Save your work, close it, and try again."
LangString RUNNING ${LANG_SPANISH} "agloss está abierto. Guarde su trabajo, ciérrelo y vuelva a intentarlo."

; Windows lets nobody write to a program that is running.
!macro StopIfRunning
  ${If} ${FileExists} "$INSTDIR\agloss.exe"
    ClearErrors
    FileOpen $0 "$INSTDIR\agloss.exe" a
    ${If} ${Errors}
      MessageBox MB_OK|MB_ICONSTOP "$(RUNNING)" /SD IDOK
      Abort
    ${EndIf}
    FileClose $0
  ${EndIf}
!macroend

!macro AnnounceFileTypes
  System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)"
!macroend

Section
  !insertmacro StopIfRunning
  ; An earlier version's libraries must not be left among the new ones.
  ${If} ${FileExists} "$INSTDIR\uninstall.exe"
    ExecWait '"$INSTDIR\uninstall.exe" /S _?=$INSTDIR'
  ${EndIf}
  !include /CHARSET=UTF8 "${LISTS}/install.nsh"
  SetOutPath "$INSTDIR"
  WriteUninstaller "$INSTDIR\uninstall.exe"
  CreateShortcut "$SMPROGRAMS\agloss.lnk" "$INSTDIR\agloss.exe"

  WriteRegStr HKCU "${CLASSES}\.agloss" "" "agloss.project"
  WriteRegStr HKCU "${CLASSES}\agloss.project" "" "agloss project"
  WriteRegStr HKCU "${CLASSES}\agloss.project\DefaultIcon" "" '"$INSTDIR\agloss.exe",0'
  WriteRegStr HKCU "${CLASSES}\agloss.project\shell\open\command" "" '"$INSTDIR\agloss.exe" "%1"'
  !insertmacro AnnounceFileTypes

  WriteRegStr HKCU "${LISTED}" DisplayName "agloss"
  WriteRegStr HKCU "${LISTED}" DisplayVersion "${VERSION}"
  WriteRegStr HKCU "${LISTED}" DisplayIcon "$INSTDIR\agloss.exe"
  WriteRegStr HKCU "${LISTED}" UninstallString '"$INSTDIR\uninstall.exe"'
  WriteRegStr HKCU "${LISTED}" QuietUninstallString '"$INSTDIR\uninstall.exe" /S'
  WriteRegDWORD HKCU "${LISTED}" NoModify 1
  WriteRegDWORD HKCU "${LISTED}" NoRepair 1
SectionEnd

Section Uninstall
  !insertmacro StopIfRunning
  !include /CHARSET=UTF8 "${LISTS}/uninstall.nsh"
  Delete "$INSTDIR\uninstall.exe"
  RMDir "$INSTDIR"
  Delete "$SMPROGRAMS\agloss.lnk"
  DeleteRegKey HKCU "${CLASSES}\.agloss"
  DeleteRegKey HKCU "${CLASSES}\agloss.project"
  DeleteRegKey HKCU "${LISTED}"
  !insertmacro AnnounceFileTypes
SectionEnd

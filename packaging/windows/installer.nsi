; SPDX-License-Identifier: LGPL-3.0-or-later
; Installs Edgewise for this user, in every GIMP 3 that has been started once.
; ./dev package defines VERSION, FILES and OUTPUT.

Target amd64-unicode
RequestExecutionLevel user
SetCompressor /SOLID lzma
Name "Edgewise ${VERSION}"
OutFile "${OUTPUT}"
InstallDir "$LOCALAPPDATA\Programs\Edgewise"
ShowInstDetails show
AllowSkipFiles off
LicenseData "${FILES}/LICENSE"
LicenseText "Close GIMP, and press Install. This is Edgewise's licence." "Install"
Page license
Page instfiles
UninstPage uninstConfirm
UninstPage instfiles

!include LogicLib.nsh
!include x64.nsh

!define MODULES "$LOCALAPPDATA\gegl-0.4\plug-ins"
!define REGISTRY "Software\Microsoft\Windows\CurrentVersion\Uninstall\Edgewise"

; Runs the macro with each folder's name in $1.
!macro ForEach PATTERN BODY
  FindFirst $0 $1 "${PATTERN}"
  ${DoWhile} $1 != ""
    !insertmacro ${BODY}
    FindNext $0 $1
  ${Loop}
  FindClose $0
!macroend

!macro RemovePlugIn
  Delete "$APPDATA\GIMP\$1\plug-ins\edgewise\edgewise.exe"
  Delete "$APPDATA\GIMP\$1\plug-ins\edgewise\onnxruntime.dll"
  RMDir /r "$APPDATA\GIMP\$1\plug-ins\edgewise\manual"
  RMDir "$APPDATA\GIMP\$1\plug-ins\edgewise"
!macroend

!macro AddPlugIn
  ${If} ${FileExists} "$APPDATA\GIMP\$1\*.*"
    !insertmacro RemovePlugIn
    SetOutPath "$APPDATA\GIMP\$1\plug-ins\edgewise"
    File "${FILES}/edgewise.exe" "${FILES}/onnxruntime.dll"
    File /r "${FILES}/manual"
  ${EndIf}
!macroend

!macro RemoveTranslation
  Delete "$LOCALAPPDATA\locale\$1\LC_MESSAGES\edgewise.mo"
  RMDir "$LOCALAPPDATA\locale\$1\LC_MESSAGES"
  RMDir "$LOCALAPPDATA\locale\$1"
!macroend

; A GIMP that is running holds the module, and then nothing must change.
!macro RemoveModule
  Delete "${MODULES}\edgewise.dll"
  ${If} ${FileExists} "${MODULES}\edgewise.dll"
    MessageBox MB_OK|MB_ICONSTOP "Close GIMP, and try again." /SD IDOK
    Abort
  ${EndIf}
!macroend

Function .onInit
  ; There GIMP installs libraries for ARM, which our files cannot load.
  ${If} ${IsNativeARM64}
    MessageBox MB_OK|MB_ICONSTOP "This Edgewise is for Intel and AMD processors, and cannot serve GIMP on ARM. Nothing was installed." /SD IDOK
    Abort
  ${EndIf}
  FindFirst $0 $1 "$APPDATA\GIMP\3.*"
  FindClose $0
  ${If} $1 == ""
    MessageBox MB_OK|MB_ICONSTOP "Found no settings of GIMP 3. Start it once, and run this again." /SD IDOK
    Abort
  ${EndIf}
FunctionEnd

Section
  !insertmacro RemoveModule
  SetOutPath "${MODULES}"
  File "${FILES}/edgewise.dll"
  SetOutPath "$LOCALAPPDATA"
  File /r "${FILES}/locale"
  !insertmacro ForEach "$APPDATA\GIMP\3.*" AddPlugIn
  SetOutPath "$INSTDIR"
  File "${FILES}/LICENSE" "${FILES}/LICENSE-GPL" "${FILES}/NOTICES*.txt"
  WriteUninstaller "$INSTDIR\uninstall.exe"
  WriteRegStr HKCU "${REGISTRY}" DisplayName "Edgewise for GIMP"
  WriteRegStr HKCU "${REGISTRY}" DisplayVersion "${VERSION}"
  WriteRegStr HKCU "${REGISTRY}" UninstallString '"$INSTDIR\uninstall.exe"'
  DetailPrint "Start GIMP, and look in Filters > Edgewise."
SectionEnd

Section Uninstall
  !insertmacro RemoveModule
  !insertmacro ForEach "$APPDATA\GIMP\3.*" RemovePlugIn
  !insertmacro ForEach "$LOCALAPPDATA\locale\*" RemoveTranslation
  RMDir "$LOCALAPPDATA\locale"
  Delete "$INSTDIR\LICENSE*"
  Delete "$INSTDIR\NOTICES*.txt"
  Delete "$INSTDIR\uninstall.exe"
  RMDir "$INSTDIR"
  DeleteRegKey HKCU "${REGISTRY}"
SectionEnd

@echo off
setlocal DisableDelayedExpansion
title Remove scxl
set "SCXL_PROGRAM=%LOCALAPPDATA%\Programs\scxl"
if not exist "%SCXL_PROGRAM%\current.txt" goto missing
echo This removes scxl from this computer. Your workbooks stay. Close Excel before you go on.
echo To keep scxl, close this window.
pause
set /p SCXL_FOLDER=<"%SCXL_PROGRAM%\current.txt"
set "SCXL_PYTHON_FOLDER=%SCXL_PROGRAM%\%SCXL_FOLDER%"
cd /d "%LOCALAPPDATA%"
"%SCXL_PYTHON_FOLDER%\python.exe" -B -m scxl.windows remove
if not %errorlevel%==0 goto failed
rem One block, which is read before it runs: this file may be among those that it deletes.
(
    rmdir /s /q "%SCXL_PROGRAM%"
    if exist "%SCXL_PYTHON_FOLDER%" echo Close Excel, then delete what is left of "%SCXL_PROGRAM%".
    if not exist "%SCXL_PYTHON_FOLDER%" echo scxl is removed.
    pause
    exit 0
)

:missing
echo scxl is not set up on this computer, so there is nothing to remove.
pause
exit /b 0

:failed
echo scxl was not removed. If it is damaged, run Set up first, then Remove.
pause
exit /b 1

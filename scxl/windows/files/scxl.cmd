@echo off
setlocal DisableDelayedExpansion
set /p SCXL_FOLDER=<"%~dp0..\current.txt"
"%~dp0..\%SCXL_FOLDER%\python.exe" -m scxl %*
exit /b %errorlevel%

from cgcolor.tui.commands import main

main()

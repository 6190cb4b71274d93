from maintplan.cli.main import main

main()

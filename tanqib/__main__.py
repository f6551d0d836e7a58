from tanqib.cli.main import main

main()

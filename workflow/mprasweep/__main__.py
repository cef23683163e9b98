from mprasweep.cli.main import main

main()

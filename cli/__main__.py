from axlegauge.cli.main import main

main()

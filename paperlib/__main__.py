from paperlib.run.cli import main

raise SystemExit(main())

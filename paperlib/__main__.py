from papertools.cli import main

raise SystemExit(main())

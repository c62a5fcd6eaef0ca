from valence_jit.cli import main

raise SystemExit(main())

"""`python -m ppl2js` is the `ppl2js` command."""

import sys

from ppl2js.cli import main

sys.exit(main())

#!/usr/bin/env node
// The installed command. Package managers link it before the first build, so it cannot be in dist itself.
import '../../dist/bench/src/cli.js';

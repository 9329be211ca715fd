// Runs before the test files, which would otherwise each install the server.
import { installServer } from './server.js';

export default function install() {
  installServer();
}

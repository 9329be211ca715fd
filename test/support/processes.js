import { execFile } from 'node:child_process';

/** Runs a program to its end and gives `{ status, stdout, stderr }`. `status` is the signal's name if one ended it. */
export function run(command, args, options = {}) {
  return new Promise((resolve) => {
    execFile(command, args, { timeout: 50_000, maxBuffer: 2 ** 26, ...options }, (error, stdout, stderr) =>
      resolve({ status: error ? (error.signal ?? error.code) : 0, stdout, stderr }),
    );
  });
}

export function runNode(args, options) {
  // Reading extra certificates can take Node longer than all the rest of its start.
  return run(process.execPath, args, {
    ...options,
    env: { ...(options?.env ?? process.env), NODE_EXTRA_CA_CERTS: '' },
  });
}

/** The standard output of a run that must succeed. */
export async function outputOf(running) {
  const { status, stdout, stderr } = await running;
  if (status !== 0) throw new Error(`The process ended with ${status}:\n${stdout}${stderr}`);
  return stdout;
}

// The entry point of the stores on servers, which a job on local files never loads.
export { httpStore } from '../http/store.js';
export { s3Store } from '../s3/store.js';

// Gets tasks done on a cluster. The scheduler asks for them one by one; those of a stage that are ready together become
// one job of Spark's, which places them, moves their blocks, and computes again what an executor takes with it.

import type { KindlingError } from '#base/errors.js';
import { addTo } from '#base/multimap.js';
import { nextTurn, startTimer } from '#base/timers.js';
import { warn } from '#base/warnings.js';
import { fromTable, toTable } from '#columns/blocks/block.js';
import type { SparkSettings } from '#core/execution/executor.js';
import type { StageTrace } from '#core/insight/trace.js';
import type { Shipped } from '#core/plan/refs.js';
import type { Storage } from '#executor/blocks/storage.js';
import { BlockStore } from '#executor/blocks/store.js';
import { type Assignment, Dispatcher, type Done } from '#executor/driver/dispatcher.js';
import type { Run } from '#executor/driver/run.js';
import { threadDied } from '#executor/driver/task-errors.js';
import { FIRST_OUTPUT, isOnCluster } from '../protocol/blocks.js';
import type { Failure, HostSettings, Printed } from '../protocol/messages.js';
import type { Message } from '../protocol/wire.js';
import { type Batch, discardResults, Lanes, type Wanted } from './batch.js';
import { Bridge } from './bridge.js';
import { changedOnCluster, clusterError, failureIn, notShared, summaryOfAttempt } from './failures.js';
import { Results } from './results.js';
import { destinationOf, type Origin } from './routing.js';
import { Submitter } from './submitter.js';

const PATIENCE_MS = 45_000;

function print(printed: Printed): void {
  for (const [stream, chunk] of printed) process[stream].write(chunk);
}

/** A stage's tasks all have the same, unless the user has changed how an RDD is kept meanwhile. */
function byDestination(tasks: readonly Wanted[]): Wanted[][] {
  const destinations = tasks.map(({ work }) => destinationOf(work)[0]);
  return [...new Set(destinations)].map((wanted) => tasks.filter((_, i) => destinations[i] === wanted));
}

export class SparkDispatcher extends Dispatcher {
  readonly #bridge: Bridge;
  readonly #submitter: Submitter;
  readonly #lanes = new Lanes();
  /** Not yet in a batch. */
  readonly #queue = new Set<Wanted>();
  readonly #unsettled = new Set<Wanted>();
  readonly #running = new Map<number, Batch>();
  /** By output number. */
  readonly #origins = new Map<number, Origin>();
  #isReady = false;
  #failure: KindlingError | undefined;
  #nextBatch = 0;
  #nextOutput = FIRST_OUTPUT;
  /** Runs from the first job until some task starts. */
  #cancelImpatience: (() => void) | undefined;

  constructor(spark: SparkSettings, host: HostSettings, storage: Storage, setup: Shipped | undefined) {
    super(storage, setup);
    this.#bridge = new Bridge(spark, host, {
      onReady: () => {
        this.#isReady = true;
        this.#submitQueue();
      },
      onMessage: (message) => this.#receive(message),
      onFailure: (error) => this.#failAll(error),
    });
    this.#submitter = new Submitter(this.#bridge, storage, this.#origins);
  }

  forget(closureId: string): void {
    this.#submitter.forget(closureId);
  }

  stop(): Promise<void> {
    this.#cancelImpatience?.();
    this.#failAll(undefined);
    return this.#bridge.stop();
  }

  protected async tryUntilDone(
    run: Run,
    stage: StageTrace,
    partition: number,
    assign: () => Promise<Assignment>,
  ): Promise<Done> {
    run.scope.throwIfCancelled();
    const assignment = await assign();
    try {
      if (this.#failure !== undefined) throw this.#failure;
      const task = { run, stage, partition, work: assignment.work, dependencies: this.dependenciesOf(assignment) };
      return await new Promise<Done>((resolve) => this.#want(task, resolve));
    } finally {
      for (const { lease } of assignment.inputs) lease.release();
    }
  }

  #want(task: Omit<Wanted, 'isSettled' | 'settle'>, resolve: Wanted['settle']): void {
    let stopWatching = (): void => {};
    const wanted: Wanted = {
      ...task,
      isSettled: false,
      settle: (outcome) => {
        wanted.isSettled = true;
        if (wanted.place !== undefined) wanted.place.batch.unsettled--;
        stopWatching();
        this.#queue.delete(wanted);
        this.#unsettled.delete(wanted);
        if (this.#unsettled.size === 0) this.#bridge.keepAlive(false);
        resolve(outcome);
      },
    };
    if (this.#unsettled.add(wanted).size === 1) this.#bridge.keepAlive(true);
    this.#enqueue(wanted);
    stopWatching = task.run.scope.onCancel(() => this.#cancel(wanted));
  }

  #enqueue(wanted: Wanted): void {
    if (this.#queue.add(wanted).size === 1) nextTurn().then(() => this.#submitQueue());
  }

  #submitQueue(): void {
    if (!this.#isReady) return;
    const byStage = new Map<StageTrace, Wanted[]>();
    for (const wanted of this.#queue) addTo(byStage, wanted.stage, wanted);
    this.#queue.clear();
    for (const tasks of [...byStage.values()].flatMap(byDestination)) {
      const members = tasks.map((wanted) => ({ wanted, output: this.#nextOutput--, results: new Map(), attempts: 0 }));
      const [destination] = destinationOf(tasks[0].work);
      const batch = { id: this.#nextBatch++, destination, members, lease: { holders: 1 }, unsettled: members.length };
      try {
        this.#submitter.submit(batch);
        this.#running.set(batch.id, batch);
        for (const member of members) member.wanted.place = { batch, member };
      } catch (error) {
        for (const wanted of tasks) wanted.settle(Promise.reject(error));
      }
      this.#cancelImpatience ??= startTimer(PATIENCE_MS, () => this.#losePatience(), { ref: false });
    }
  }

  #losePatience(): void {
    if (this.#running.size > 0) warnOfNoExecutors();
    else this.#cancelImpatience = undefined;
  }

  /** Spark's job goes on for as long as any of its tasks is wanted. */
  #cancel(wanted: Wanted): void {
    if (wanted.isSettled) return;
    if (wanted.place?.batch.unsettled === 1) this.#bridge.send('cancel', [wanted.place.batch.id]);
    else this.#abandon(wanted);
  }

  #abandon(wanted: Wanted, error: unknown = wanted.run.scope.reason): void {
    const status = wanted.run.scope.isCancelled ? 'cancelled' : 'failed';
    wanted.place?.member.endAttempt?.({ status });
    wanted.settle(Promise.reject(error));
  }

  /** Without an error, all have been cancelled. */
  #failAll(error: KindlingError | undefined): void {
    this.#failure = error;
    this.#running.forEach(discardResults);
    this.#running.clear();
    for (const wanted of this.#unsettled) this.#abandon(wanted, error);
  }

  #receive({ verb, fields }: Message): void {
    const [id, index, attemptId] = fields.slice(0, 3).map((field) => Number(String(field)));
    const batch = this.#running.get(id);
    // Spark also tells of the tasks that it runs again, long after their batch.
    if (batch === undefined) return;
    if (verb === 'ended') {
      this.#end(batch, fields.length > 1 ? String(fields[1]) : undefined);
      return;
    }
    this.#cancelImpatience?.();
    const member = batch.members[index];
    if (member.wanted.isSettled) return;
    if (verb === 'started') this.#lanes.start(member, Number(String(fields[3])));
    else if (verb === 'failed') {
      // A success is given up too when its executor is lost, but it stands until another replaces it.
      if (member.results.get(attemptId) !== member.accepted) member.results.get(attemptId)?.discard();
      if (Number(String(fields[3])) === member.attempts - 1)
        member.endAttempt?.({ status: 'failed', error: summaryOfAttempt(String(fields[4])) });
    } else {
      const results = member.results.get(attemptId) ?? new Results(new BlockStore(this.storage, this.newOwner()));
      member.results.set(attemptId, results);
      results.push(fields[3]);
      if (verb === 'report') this.#succeed(batch, index, results);
    }
  }

  #succeed(batch: Batch, index: number, results: Results): void {
    const member = batch.members[index];
    if (results.report === undefined) return;
    this.#lanes.end(member, { status: 'succeeded', ...results.report.reply.measurement });
    print(results.report.printed);
    if (member.accepted !== results) member.accepted?.discard();
    member.accepted = results;
    // What stays on the cluster can be read only once the job has ended.
    if (batch.destination !== 'driver') return;
    member.wanted.settle(this.#take(batch, index));
    if (batch.unsettled === 0 && batch.members.some((other) => other.accepted === undefined))
      this.#bridge.send('cancel', [batch.id]);
  }

  #end(batch: Batch, problem: string | undefined): void {
    this.#running.delete(batch.id);
    const failure = problem === undefined ? undefined : failureIn(problem);
    const culprit = batch.members.find(({ output }) => output === failure?.output);
    print(failure?.printed ?? []);
    const bystanders: Wanted[] = [];
    let reported: Promise<unknown> | undefined;
    batch.members.forEach((member, index) => {
      const { wanted } = member;
      if (wanted.isSettled) return;
      if (wanted.run.scope.isCancelled) this.#abandon(wanted);
      else if (problem === undefined && member.accepted !== undefined) wanted.settle(this.#take(batch, index));
      else if (problem !== undefined && failure === undefined)
        this.#abandon(wanted, clusterError(wanted.run.operation, problem));
      else if (problem !== undefined && failure !== undefined && (culprit ?? member) === member) {
        if (member.endAttempt !== undefined || member.attempts === 0)
          this.#lanes.end(member, { status: 'failed', error: summaryOfAttempt(problem) });
        const error = this.#errorOf(wanted, failure);
        reported = error;
        wanted.settle(error.then((reason) => Promise.reject(reason)));
      } else {
        member.endAttempt?.({ status: 'cancelled' });
        wanted.place = undefined;
        bystanders.push(wanted);
      }
    });
    // A failure usually cancels the rest. If not, as when take() has run ahead, they are tried again. So is a task
    // without a report, as Spark found it cached by an attempt that did not end well.
    const retry = (): void => {
      for (const wanted of bystanders) if (!wanted.isSettled) this.#enqueue(wanted);
    };
    if (bystanders.length > 0) Promise.allSettled([reported]).then(() => nextTurn().then(retry));
    discardResults(batch);
    this.#release(batch);
  }

  async #errorOf({ run: { operation }, dependencies }: Wanted, failure: Failure): Promise<Error> {
    const { partition, attempts, reason } = failure;
    const failed = { operation, partitionId: partition, attempts };
    if (reason.kind === 'threw') return notShared(operation, failure) ?? this.errorFor(failed, reason, dependencies);
    if (reason.kind === 'changed') return changedOnCluster(operation);
    return threadDied(failed, Object.assign(new Error(reason.message), { code: reason.code }));
  }

  /** Accepts a member's report, and keeps the blocks that came with it. */
  async #take(batch: Batch, index: number): Promise<Done> {
    const { wanted, output, accepted } = batch.members[index];
    const { reply, owner, blocks, store } = (accepted as Results).take();
    const rows = reply.product.blocks && [...fromTable(reply.product.blocks), ...blocks];
    const product = { ...reply.product, blocks: rows && toTable(rows), footprint: store.seal() };
    if (batch.destination === 'driver') return this.accept(owner, { ...reply, product }, wanted.dependencies);
    this.bytesStored += rows?.filter(isOnCluster).reduce((sum, { length }) => sum + length, 0) ?? 0;
    this.#origins.set(output, { batch: batch.id, destination: batch.destination, index });
    return this.accept(owner, { ...reply, product }, wanted.dependencies, this.#holdOutput(batch, output));
  }

  /** Apart, so that what it gives keeps no task alive. */
  #holdOutput({ id, lease }: Batch, output: number): () => void {
    lease.holders++;
    return () => {
      this.#origins.delete(output);
      this.#release({ id, lease });
    };
  }

  #release({ id, lease }: Pick<Batch, 'id' | 'lease'>): void {
    if (--lease.holders === 0) this.#bridge.send('release', [id]);
  }
}

function warnOfNoExecutors(): void {
  warn(
    'KINDLING_NO_EXECUTORS',
    'Spark has started no task yet, and the job goes on waiting. Check that the master has workers, ' +
      'and that they have as much memory and as many cores free as spark.conf asks for.',
  );
}

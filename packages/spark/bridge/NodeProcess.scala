package org.apache.spark.kindling

import java.io.{IOException, NotSerializableException}
import java.nio.charset.StandardCharsets.UTF_8
import java.nio.file.{Files, LinkOption, Path, Paths}
import java.util.concurrent.{ConcurrentLinkedDeque, ExecutionException, FutureTask, TimeoutException, TimeUnit}

import org.apache.spark.{SparkEnv, TaskContext}
import org.apache.spark.util.{ThreadUtils, Utils}

/** A Node process under an executor, which runs one task at a time. It ends when its input does. */
final class NodeProcess private (launch: Launch) {
  import NodeProcess._

  // The streams move to descriptors 3 and 4, out of the way of whatever a task prints or starts.
  private val process = new ProcessBuilder(
    "sh", "-c", """exec "$0" "$@" 3<&0 4>&1 </dev/null >&2""",
    launch.node, s"$moduleRoot${launch.script}", moduleRoot.toString, spillRoot.toString
  ).start()
  private val wire = new Wire(process.getInputStream, process.getOutputStream)
  @volatile private var lastWords = ""
  private val logger = Background(log())

  // On another thread, as a child of a program that hangs may keep the pipe open for ever.
  private val greeting = new FutureTask[Message](() => { wire.send("settings", launch.settings); wire.read() })
  Background(greeting.run())
  try greeting.get(launch.startSeconds, TimeUnit.SECONDS)
  catch {
    case _: ExecutionException => throw cannotStart(epitaph())
    case _: TimeoutException => throw cannotStart(withLastWords(s"did not start within ${launch.startSeconds} s"))
  }

  private def cannotStart(why: String): IOException = {
    process.destroyForcibly()
    noRetry(s"kindling-no-node: '${launch.node}' on ${Utils.localHostName()} $why")
  }

  private def log(): Unit = {
    val buffer = new Array[Byte](8192)
    try {
      for (length <- Iterator.continually(process.getErrorStream.read(buffer)).takeWhile(_ >= 0)) {
        System.err.write(buffer, 0, length)
        lastWords = (lastWords + new String(buffer, 0, length, UTF_8)).takeRight(1000)
      }
    } catch { case _: IOException => }
  }

  private def epitaph(): String = {
    val hasEnded = process.waitFor(2, TimeUnit.SECONDS)
    logger.join(500)
    withLastWords(if (hasEnded) s"ended with status ${process.exitValue}" else "stopped answering")
  }

  private def withLastWords(ending: String): String =
    if (lastWords.trim.isEmpty) ending else s"$ending: ${lastWords.trim.replace('\n', ' ')}"

  private def talking[T](action: => T): T =
    try action
    catch { case _: IOException => throw new IOException(s"kindling-node-died: Node ${epitaph()}") }

  /** Gives the blocks that stay on the cluster, and writes the rest to `results`. */
  def run(
      task: Array[Byte],
      inputs: Iterator[Array[Byte]],
      closures: Map[String, Blob],
      results: ResultStream,
      context: TaskContext
  ): Iterator[(Int, Array[Byte])] = {
    var isFinished = false
    var checksSinceKill = 0
    // A killed task gets a moment to finish, which is cheaper than a new process.
    val watch = watchdog.scheduleWithFixedDelay(
      () => if (context.isInterrupted() && { checksSinceKill += 1; checksSinceKill > 1 }) process.destroy(),
      WatchMs, WatchMs, TimeUnit.MILLISECONDS
    )
    def finish(): Unit = {
      watch.cancel(false)
      isFinished = true
      if (context.isInterrupted()) process.destroy() else idle.push(this)
    }
    context.addTaskCompletionListener[Unit] { _ => if (!isFinished) { watch.cancel(false); process.destroy() } }

    val missing = talking { wire.send("task", task, context.taskAttemptId(), context.attemptNumber()); wire.read() }
    for (id <- missing.list(0)) { val closure = closures(id).fields.head; talking(wire.queue("closure", closure)) }
    for (block <- inputs) talking(wire.queue("block", block))
    talking(wire.send("go"))

    Iterator.continually(talking(wire.read())).takeWhile { message =>
      if (message.verb == "result") results.write(message.fields.head)
      else if (message.verb != "block") {
        finish()
        if (message.verb == "done") results.end()
        else if (message.verb == "fail") throw noRetry(s"kindling-failure: ${message.text(0)}")
        else throw new IOException(message.text(0))
      }
      !isFinished
    }.collect { case message if message.verb == "block" => (message.int(0), message.fields(1)) }
  }
}

object NodeProcess {
  private val WatchMs = 100L
  private val watchdog = ThreadUtils.newDaemonSingleThreadScheduledExecutor("kindling-watchdog")
  private val idle = new ConcurrentLinkedDeque[NodeProcess]()
  /** Spark removes it with the executor's other files. */
  private val folder = Utils.createTempDir(Utils.getLocalDir(SparkEnv.get.conf), "kindling").toPath.toRealPath()
  private val moduleRoot = folder.resolve("modules")
  private val spillRoot = folder.resolve("spill")
  private var installed = 0

  /** The one exception after which Spark gives up a job at once. Kindling has made its own attempts by then. */
  private def noRetry(message: String) = new NotSerializableException(message)

  def lend(resources: TaskResources): NodeProcess = {
    install(resources.modules)
    Iterator.continually(idle.poll()).find(found => found == null || found.process.isAlive).flatMap(Option(_))
      .getOrElse(new NodeProcess(resources.launch))
  }

  /** Each blob holds files that no earlier one has, as their kind, their path on the driver, and their content. */
  private def install(modules: Vector[Blob]): Unit = synchronized {
    for (blob <- modules.drop(installed)) {
      for (Array(kind, name, content) <- blob.fields.grouped(3)) {
        write(new String(kind, UTF_8), Paths.get(moduleRoot.toString, new String(name, UTF_8)), content)
      }
      installed += 1
    }
  }

  private def write(kind: String, path: Path, content: Array[Byte]): Unit = {
    Files.createDirectories(if (kind == "folder") path else path.getParent)
    if (kind == "link") {
      if (!Files.exists(path, LinkOption.NOFOLLOW_LINKS)) Files.createSymbolicLink(path, Paths.get(new String(content, UTF_8)))
    } else if (kind != "folder") Files.write(path, content).toFile.setExecutable(kind == "program")
  }
}

// How a task's results and its report reach the driver. They are one stream of bytes, which no JVM looks into.
package org.apache.spark.kindling

import java.io.ByteArrayOutputStream
import java.util.concurrent.TimeoutException

import scala.concurrent.Future
import scala.concurrent.duration._

import org.apache.spark.{SparkEnv, TaskContext}
import org.apache.spark.rpc.{IsolatedRpcEndpoint, RpcCallContext, RpcEnv, RpcTimeout}
import org.apache.spark.util.{AccumulatorV2, RpcUtils, ThreadUtils}

/**
 * Sends a stream in pieces, each once the one before has left the driver's JVM. So a slow reader holds up the task, and
 * neither JVM holds more than two pieces of it. The end goes with the task's success, which is all of a short stream.
 */
final class ResultStream(reports: Reports, index: Int, context: TaskContext) {
  import ResultStream._

  private val unsent = new ByteArrayOutputStream()
  private var lastPiece = Future.successful(true)

  def write(bytes: Array[Byte]): Unit = {
    unsent.write(bytes)
    if (unsent.size >= PieceBytes) {
      awaitLastPiece()
      // A tuple, as the threads that decode messages may not know the bridge's classes.
      lastPiece = receiver.ask[Boolean]((reports.batch, index, context.taskAttemptId(), unsent.toByteArray), NoTimeout)
      unsent.reset()
    }
  }

  def end(): Unit = {
    awaitLastPiece()
    reports.add((index, context.taskAttemptId(), unsent.toByteArray))
  }

  private def awaitLastPiece(): Unit = {
    while (!lastPiece.isCompleted) {
      context.killTaskIfInterrupted()
      try ThreadUtils.awaitReady(lastPiece, 100.millis) catch { case _: TimeoutException => }
    }
    lastPiece.value.get.get
  }
}

private object ResultStream {
  private val PieceBytes = 256 << 10
  /** The user's program may be busy for any length of time. If it ends, so does the connection. */
  private val NoTimeout = new RpcTimeout(365.days, "none")
  private lazy val receiver = RpcUtils.makeDriverRef(ResultReceiver.Name, SparkEnv.get.conf, SparkEnv.get.rpcEnv)
}

/** Has a thread of its own, since it waits for as long as the driver does not read. */
final class ResultReceiver(val rpcEnv: RpcEnv) extends IsolatedRpcEndpoint {
  override def threadCount(): Int = 1

  override def receiveAndReply(call: RpcCallContext): PartialFunction[Any, Unit] = {
    case (batch, index, attemptId, piece) =>
      Bridge.wire.send("piece", batch, index, attemptId, piece)
      call.reply(true)
  }
}

object ResultReceiver {
  val Name = "kindling-results"
}

/** Carries the end of each task's stream. Spark merges it on the driver only if the task has succeeded. */
final class Reports(val batch: Int) extends AccumulatorV2[(Int, Long, Array[Byte]), Unit] {
  private type Ending = (Int, Long, Array[Byte])

  private var made = List[Ending]()

  def isZero: Boolean = made.isEmpty
  def reset(): Unit = made = Nil
  def add(ending: Ending): Unit = made ::= ending
  def value: Unit = ()

  def copy(): Reports = {
    val other = new Reports(batch)
    other.made = made
    other
  }

  def merge(other: AccumulatorV2[Ending, Unit]): Unit =
    for ((index, attemptId, piece) <- other.asInstanceOf[Reports].made) Bridge.wire.send("report", batch, index, attemptId, piece)
}

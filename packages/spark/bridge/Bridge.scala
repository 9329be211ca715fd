// The driver's JVM. It is in Spark's own package for submitMapStage and doCheckpoint.
package org.apache.spark.kindling

import java.io.{FileDescriptor, FileOutputStream, IOException}
import java.util.concurrent.LinkedBlockingQueue

import scala.collection.concurrent.TrieMap
import scala.collection.mutable
import scala.concurrent.ExecutionContext
import scala.util.control.NonFatal

import org.apache.spark.{FutureAction, Partitioner, ShuffleDependency, SparkConf, SparkContext, SparkEnv}
import org.apache.spark.TaskFailedReason
import org.apache.spark.rdd.{RDD, ShuffledRDD}
import org.apache.spark.scheduler.{SparkListener, SparkListenerStageCompleted, SparkListenerStageSubmitted}
import org.apache.spark.scheduler.{SparkListenerTaskEnd, SparkListenerTaskStart, TaskInfo}
import org.apache.spark.storage.StorageLevel

/** A block's key is the number of its partition. */
final class ByKey(val numPartitions: Int) extends Partitioner {
  def getPartition(key: Any): Int = key.asInstanceOf[Int]
}

/** Turns each batch of tasks into an RDD, and runs one job that fills its shuffle or cache. */
final class Bridge(sc: SparkContext, launch: Launch) extends SparkListener {
  private type Blocks = RDD[(Int, Array[Byte])]

  private val closures = mutable.Map[String, Blob]()
  private var modules = Vector[Blob]()
  private val tasks = mutable.Buffer[Message]()
  /** By batch, what later ones read. */
  private val outputs = mutable.Map[Int, Blocks]()
  private val jobs = TrieMap[Int, FutureAction[_]]()
  private val batchOfRdd = TrieMap[Int, Int]()
  private val batchOfStage = TrieMap[Int, Int]()

  def obey(message: Message): Unit = message.verb match {
    case "modules" => modules :+= Blob(sc, message.fields)
    case "closure" => closures(message.text(0)) = Blob(sc, message.fields.tail)
    case "forget" => closures -= message.text(0)
    case "task" => tasks += message
    case "run" =>
      try run(message)
      catch { case NonFatal(error) => Bridge.wire.send("ended", message.int(0), error) }
      finally tasks.clear()
    case "cancel" => jobs.get(message.int(0)).foreach(_.cancel())
    case "release" => outputs.remove(message.int(0)).filter(_.getStorageLevel.isValid).foreach(_.unpersist(false))
  }

  private def run(message: Message): Unit = {
    val (batch, destination) = (message.int(0), message.text(1))
    val inputs = tasks.map(_.list(0).map(_.split(':').map(_.toInt))).toArray
    val parents = inputs.flatMap(_.map(_(0))).distinct
    val parentOf = parents.zipWithIndex.toMap
    val partitions = Array.tabulate(tasks.length) { index =>
      val deepestFirst = inputs(index).sortBy(input => -TaskRdd.depthOf(outputs(input(0))))
      val reads = deepestFirst.map(input => (parentOf(input(0)), outputs(input(0)).partitions(input(1))))
      new TaskPartition(index, Blob(sc, tasks(index).fields.tail), reads)
    }
    val reports = new Reports(batch)
    sc.register(reports)
    sc.setCallSite(message.text(4))
    val used = message.list(3).map(id => id -> closures(id)).toMap
    val rdd = new TaskRdd(sc, parents.map(outputs).toSeq, partitions, TaskResources(launch, modules, used), reports)
    batchOfRdd(rdd.id) = batch
    val job = if (destination == "shuffle") {
      val shuffled = new ShuffledRDD[Int, Array[Byte], Array[Byte]](rdd, new ByKey(message.int(2)))
      outputs(batch) = shuffled
      sc.submitMapStage(shuffled.dependencies.head.asInstanceOf[ShuffleDependency[Int, Array[Byte], Array[Byte]]])
    } else {
      if (destination != "driver") {
        outputs(batch) = rdd.persist(if (destination == "disk") StorageLevel.DISK_ONLY else StorageLevel.MEMORY_AND_DISK)
      }
      if (destination == "checkpoint") rdd.localCheckpoint()
      sc.submitJob(rdd, Drain(destination == "driver"), partitions.indices, (_: Int, _: Boolean) => (), ())
    }
    jobs(batch) = job
    job.onComplete { outcome =>
      jobs -= batch
      batchOfRdd -= rdd.id
      val ending = outcome.map(_ => if (destination == "checkpoint") rdd.doCheckpoint())
      Bridge.wire.send(Seq("ended", batch) ++ ending.failed.toOption.map(_.getMessage): _*)
    }(ExecutionContext.global)
  }

  override def onStageSubmitted(event: SparkListenerStageSubmitted): Unit =
    event.stageInfo.rddInfos.headOption.flatMap(rdd => batchOfRdd.get(rdd.id)).foreach(batchOfStage(event.stageInfo.stageId) = _)

  override def onStageCompleted(event: SparkListenerStageCompleted): Unit = batchOfStage -= event.stageInfo.stageId

  override def onTaskStart(event: SparkListenerTaskStart): Unit = tell("started", event.stageId, event.taskInfo, "")

  override def onTaskEnd(event: SparkListenerTaskEnd): Unit = event.reason match {
    case failure: TaskFailedReason => tell("failed", event.stageId, event.taskInfo, failure.toErrorString)
    case _ =>
  }

  private def tell(verb: String, stage: Int, task: TaskInfo, why: String): Unit =
    batchOfStage.get(stage).foreach(Bridge.wire.send(verb, _, task.partitionId, task.taskId, task.attemptNumber, why))
}

/** A task runs when its blocks are asked for. Spark has done that already for one that it caches. */
final case class Drain(isNeeded: Boolean) extends (Iterator[(Int, Array[Byte])] => Boolean) {
  def apply(blocks: Iterator[(Int, Array[Byte])]): Boolean = isNeeded && blocks.hasNext
}

object Bridge {
  /** The standard input is a socket, which carries both directions. */
  val wire = new Wire(System.in, new FileOutputStream(FileDescriptor.in))

  def main(args: Array[String]): Unit = {
    // Without one of its threads, Spark or this bridge would keep the driver waiting for ever.
    Thread.setDefaultUncaughtExceptionHandler { (_, error) =>
      if (error.isInstanceOf[VirtualMachineError]) die(error) else error.printStackTrace()
    }
    val inbox = new LinkedBlockingQueue[Message](64)
    // From the start, so that this process ends with the driver even while the master is keeping it waiting.
    Background(try while (true) inbox.put(wire.read()) catch { case _: IOException => end(0) })
    // Spark asks the master soon after it has an environment, and gets an ID. It may then wait long for executors.
    Background {
      while (SparkEnv.get == null) Thread.sleep(50)
      val conf = SparkEnv.get.conf
      wire.send("connecting")
      while (!conf.contains("spark.app.id")) Thread.sleep(50)
      wire.send("connected")
    }
    try {
      wire.send(Seq("properties") ++ new SparkConf().getAll.flatMap { case (name, value) => Seq(name, value) }: _*)
      val start = inbox.take()
      // As spark-submit does, since parts of Spark make a configuration of their own from these.
      for (at <- 2 until start.fields.length by 2) System.setProperty(start.text(at), start.text(at + 1))
      val conf = new SparkConf()
      val startSeconds = conf.getTimeAsSeconds("spark.kindling.startTimeout", "120s")
      val launch = Launch(conf.get("spark.kindling.node", "node"), startSeconds, start.text(0), start.fields(1))
      val sc = new SparkContext(conf)
      sc.env.rpcEnv.setupEndpoint(ResultReceiver.Name, new ResultReceiver(sc.env.rpcEnv))
      val bridge = new Bridge(sc, launch)
      sc.addSparkListener(bridge)
      wire.send("ready")
      while (true) bridge.obey(inbox.take())
    } catch { case error: Throwable => die(error) }
  }

  private def die(error: Throwable): Unit =
    try { error.printStackTrace(); wire.send("fatal", error) } finally end(1)

  /** Spark's shutdown hook stops the context, which ends the executors. It gets only so long. */
  private def end(status: Int): Unit = {
    Background { Thread.sleep(10000); Runtime.getRuntime.halt(status) }
    System.exit(status)
  }
}

package org.apache.spark.kindling

import org.apache.spark.{NarrowDependency, Partition, SparkContext, TaskContext}
import org.apache.spark.broadcast.Broadcast
import org.apache.spark.rdd.RDD

/** Bytes for the executors. Small ones ride with the tasks, and large ones are broadcast. */
final class Blob private (small: Array[Array[Byte]], large: Broadcast[Array[Array[Byte]]]) extends Serializable {
  def fields: Array[Array[Byte]] = if (large == null) small else large.value
}

object Blob {
  private val MostSmallBytes = 64 << 10

  def apply(sc: SparkContext, fields: Array[Array[Byte]]): Blob =
    if (fields.map(_.length.toLong).sum <= MostSmallBytes) new Blob(fields, null) else new Blob(null, sc.broadcast(fields))
}

/**
 * How to start a Node process: the program, its script's path on the driver, and the script's settings. Those may hold
 * secrets, so they are bytes, which no log prints.
 */
final case class Launch(node: String, startSeconds: Long, script: String, settings: Array[Byte])

/** What all tasks of a batch may need. */
final case class TaskResources(launch: Launch, modules: Vector[Blob], closures: Map[String, Blob])

/** `content` is the task and then the driver's blocks for it. `reads` are partitions of the RDD's parents, by their index. */
final class TaskPartition(val index: Int, val content: Blob, val reads: Array[(Int, Partition)]) extends Partition

private final class Reading[T](parent: RDD[T], partitions: Array[Array[Int]]) extends NarrowDependency[T](parent) {
  def getParents(partition: Int): Seq[Int] = partitions(partition).toSeq
}

/** Kindling's tasks, whose inputs and outputs are opaque blocks with the number of the partition that they are for. */
final class TaskRdd(
    sc: SparkContext,
    parents: Seq[RDD[(Int, Array[Byte])]],
    tasks: Array[TaskPartition],
    resources: TaskResources,
    reports: Reports
) extends RDD[(Int, Array[Byte])](sc, TaskRdd.dependenciesOn(parents, tasks)) {
  @transient private var all = tasks
  private val depth = 1 + parents.map(TaskRdd.depthOf).fold(0)(math.max)

  override protected def getPartitions: Array[Partition] = all.map(task => task: Partition)

  override protected def clearDependencies(): Unit = {
    super.clearDependencies()
    all = null
  }

  override def compute(partition: Partition, context: TaskContext): Iterator[(Int, Array[Byte])] = {
    val task = partition.asInstanceOf[TaskPartition]
    val inputs = task.reads.iterator.flatMap { case (index, read) =>
      parent[(Int, Array[Byte])](index).iterator(read, context).map(_._2)
    }
    // A lost input is computed here. Starting on the deepest before taking a process keeps a chain from taking one a step.
    inputs.hasNext
    val content = task.content.fields
    val results = new ResultStream(reports, task.index, context)
    NodeProcess.lend(resources).run(content.head, content.iterator.drop(1) ++ inputs, resources.closures, results, context)
  }
}

private object TaskRdd {
  /** How many tasks within one another it may take to compute a partition again. */
  def depthOf(rdd: RDD[_]): Int = rdd match {
    case tasks: TaskRdd if !tasks.isCheckpointed => tasks.depth
    case _ => 0
  }

  def dependenciesOn[T](parents: Seq[RDD[T]], tasks: Array[TaskPartition]): Seq[Reading[T]] =
    parents.zipWithIndex.map { case (parent, index) =>
      new Reading(parent, tasks.map(_.reads.collect { case (`index`, read) => read.index }))
    }.toList
}

// The speed workloads on Spark's own RDD API, with Kryo. Arguments: WORKLOAD ROWS FILE...
// The job runs twice in one JVM, and only the second, warm run is timed.
import com.fasterxml.jackson.databind.ObjectMapper
import org.apache.spark.{SparkConf, SparkContext}
import org.apache.spark.rdd.RDD

case class Event(user: String, path: String, status: Int, ms: Int)
case class User(user: String, country: String, age: Int)

object Workloads {
  val mapper = new ObjectMapper()

  def mix(i: Int): Int = {
    var h = (i ^ (i >>> 16)) * 0x45d9f3b
    h = (h ^ (h >>> 16)) * 0x45d9f3b
    (h ^ (h >>> 16)) >>> 2
  }

  def run(sc: SparkContext, name: String, rows: Int, files: Seq[String]): Long = {
    def range = sc.parallelize(0 until rows)
    def total(rdd: RDD[Long]) = rdd.fold(0L)(_ + _)
    def json(file: String) = sc.textFile(file).map(line => mapper.readTree(line))
    def events = json(files(0))
      .map(e => Event(e.get("user").asText, e.get("path").asText, e.get("status").asInt, e.get("ms").asInt))
    def users = json(files(1)).map(u => User(u.get("user").asText, u.get("country").asText, u.get("age").asInt))
    def sumByKey(keys: Int) =
      total(range.map(i => (mix(i) % keys, i % 100)).reduceByKey(_ + _).map { case (key, sum) => (key + sum) % 1000L })

    name match {
      case "wordcount" =>
        total(sc.textFile(files(0)).flatMap(_.split(' ')).map((_, 1)).reduceByKey(_ + _)
          .map { case (word, count) => word.length * count + 1L })
      case "reduce-few" => sumByKey(1000)
      case "reduce-many" => sumByKey(2000000)
      case "group" =>
        total(range.map(i => (mix(i) % 100000, i % 1000)).groupByKey()
          .map { case (_, values) => values.toSeq(values.size / 2).toLong })
      case "sort-numbers" =>
        total(range.map(i => (mix(i), i)).sortByKey().zipWithIndex()
          .map { case ((key, _), rank) => (key + rank) % 1000 })
      case "sort-strings" =>
        total(sc.textFile(files(0)).map(_.splitAt(10)).sortByKey().zipWithIndex()
          .map { case ((key, rest), rank) => (key(9) + rest.length + rank) % 1000 })
      case "average" =>
        total(events.filter(_.status == 200).map(e => (e.user, e.ms))
          .combineByKey(
            (ms: Int) => (ms, 1),
            (c: (Int, Int), ms: Int) => (c._1 + ms, c._2 + 1),
            (a: (Int, Int), b: (Int, Int)) => (a._1 + b._1, a._2 + b._2))
          .map { case (_, (sum, count)) => (sum / count).toLong })
      case "join" =>
        total(events.keyBy(_.user).join(users.keyBy(_.user))
          .map { case (_, (event, user)) => (user.country, event.ms.toLong * user.age) }
          .reduceByKey(_ + _).map(_._2 % 1000003))
      case "pagerank" =>
        val pages = (rows - 1) / 10 + 1
        val links = range.map(i => (i % pages, mix(i) % pages)).groupByKey().cache()
        var ranks = links.mapValues(_ => 1.0)
        for (_ <- 1 to 10) {
          ranks = links.join(ranks).flatMap { case (_, (targets, rank)) => targets.map((_, rank / targets.size)) }
            .reduceByKey(_ + _).mapValues(0.15 + 0.85 * _)
        }
        math.round(ranks.map { case (page, rank) => rank * (page % 7) }.sum())
    }
  }

  def main(args: Array[String]): Unit = {
    val sc = new SparkContext(new SparkConf()
      .setAppName("kindling-bench")
      .set("spark.serializer", "org.apache.spark.serializer.KryoSerializer")
      .registerKryoClasses(Array(classOf[Event], classOf[User]))
      .set("spark.ui.enabled", "false")
      .set("spark.log.level", "OFF"))
    def job() = run(sc, args(0), args(1).toInt, args.drop(2).toSeq)
    try {
      job()
      val start = System.nanoTime
      val answer = job()
      println(s"""{"ms":${(System.nanoTime - start) / 1e6},"answer":$answer}""")
    } finally sc.stop()
  }
}

// Runs the Scala side of the cases on real Spark and writes them, with Spark's answers, as JSON Lines.
// Usage: SPARK_HOME=... node record.mjs OUT.jsonl written
//        SPARK_HOME=... node record.mjs OUT.jsonl generated SEED COUNT
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { generate } from './generated.mjs';
import { cases as written } from './written.mjs';

const [out, kind, seed, count] = process.argv.slice(2);
const cases = kind === 'written' ? written : generate(Number(seed), Number(count));
const dir = mkdtempSync(join(tmpdir(), 'record-'));
const jars = join(process.env.SPARK_HOME, 'jars', '*');

writeFileSync(
  join(dir, 'Cases.scala'),
  String.raw`
import org.apache.spark._
import scala.collection.mutable.ArrayBuffer
class By(val numPartitions: Int, f: Any => Int) extends Partitioner { def getPartition(key: Any): Int = f(key) }
trait Case extends Serializable { def run(sc: SparkContext): Any }
${cases.map((c, i) => `class C${i} extends Case { def run(sc: SparkContext): Any = ${c.scala} }`).join('\n')}
object Main {
  def json(value: Any): String = value match {
    case null | None => "null"
    case Some(x) => json(x)
    case s: String => s.flatMap(c => if (c < 32 || c > 126 || c == '"' || c == 92) 92.toChar.toString + "u%04x".format(c.toInt) else c.toString).mkString("\"", "", "\"")
    case d: Double if d.isNaN || d.isInfinite => json(d.toString)
    case a: Array[_] => json(a.toSeq)
    case i: Iterable[_] => i.iterator.map(json).mkString("[", ",", "]")
    case p: Product => json(p.productIterator.toSeq)
    case other => other.toString
  }
  def main(args: Array[String]): Unit = {
    val sc = new SparkContext(new SparkConf().setMaster("local[2]").setAppName("record").set("spark.ui.enabled", "false")
      .set("spark.driver.host", "127.0.0.1").set("spark.driver.bindAddress", "127.0.0.1").set("spark.log.level", "OFF"))
    val out = new java.io.PrintWriter(args(0))
    for (i <- 0 until ${cases.length}) out.println(
      try "{\"expect\":" + json(Class.forName("C" + i).getConstructor().newInstance().asInstanceOf[Case].run(sc)) + "}"
      catch { case e: Exception => "{\"error\":" + json(e.toString.take(200)) + "}" })
    out.close()
    sc.stop()
  }
}`,
);

const run = (command, ...args) => execFileSync(command, args, { cwd: dir, stdio: ['ignore', 'inherit', 'inherit'] });
run(
  'java',
  '-Xmx4g',
  '-Xss16m',
  '-cp',
  jars,
  'scala.tools.nsc.Main',
  '-usejavacp',
  '-nowarn',
  '-encoding',
  'UTF-8',
  '-d',
  'cases.jar',
  'Cases.scala',
);
run(join(process.env.SPARK_HOME, 'bin', 'spark-submit'), '--class', 'Main', 'cases.jar', join(dir, 'answers'));

const answers = readFileSync(join(dir, 'answers'), 'utf8')
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line));
writeFileSync(
  out,
  cases
    .map(({ name, compare, js }, i) => {
      if ((compare === 'error') !== 'error' in answers[i])
        throw new Error(`${name}: Spark gave ${JSON.stringify(answers[i])}`);
      return `${JSON.stringify({ name, compare, js, expect: answers[i].expect })}\n`;
    })
    .join(''),
);
rmSync(dir, { recursive: true });

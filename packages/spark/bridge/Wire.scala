package org.apache.spark.kindling

import java.io.{BufferedInputStream, BufferedOutputStream, DataInputStream, DataOutputStream, InputStream, OutputStream}
import java.nio.charset.StandardCharsets.UTF_8

/** A verb and its fields. The messages are listed in src/protocol/wire.ts. */
final case class Message(verb: String, fields: Array[Array[Byte]]) {
  def text(index: Int): String = new String(fields(index), UTF_8)
  def int(index: Int): Int = text(index).toInt
  def list(index: Int): Array[String] = text(index).split(',').filter(_.nonEmpty)
}

/** One end of a pair of standard streams. */
final class Wire(input: InputStream, output: OutputStream) {
  private val in = new DataInputStream(new BufferedInputStream(input, 1 << 16))
  private val out = new DataOutputStream(new BufferedOutputStream(output, 1 << 16))

  /** Throws an EOFException once the other end has gone. */
  def read(): Message = {
    val fields = Array.fill(in.readInt()) {
      val bytes = new Array[Byte](in.readInt())
      in.readFully(bytes)
      bytes
    }
    Message(new String(fields.head, UTF_8), fields.tail)
  }

  /** Anything but bytes goes as text. */
  def queue(fields: Any*): Unit = out.synchronized {
    out.writeInt(fields.length)
    for (field <- fields) {
      val bytes = field match {
        case bytes: Array[Byte] => bytes
        case other => String.valueOf(other).getBytes(UTF_8)
      }
      out.writeInt(bytes.length)
      out.write(bytes)
    }
  }

  def send(fields: Any*): Unit = out.synchronized {
    queue(fields: _*)
    out.flush()
  }
}

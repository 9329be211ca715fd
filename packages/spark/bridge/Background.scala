package org.apache.spark.kindling

/** Starts a thread that does not keep the JVM alive. */
object Background {
  def apply(action: => Unit): Thread = {
    val thread = new Thread(() => action)
    thread.setDaemon(true)
    thread.start()
    thread
  }
}

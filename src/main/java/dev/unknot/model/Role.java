package dev.unknot.model;

/** What a modelled function does. The comments name the fields of {@link Primitive} that apply. */
public enum Role {
  /**
   * Acquires {@code object} in {@code mode}; {@code blocking}, {@code timeout}, {@code success}.
   */
  LOCK,
  /** Acquires every argument from {@code object} on, never blocking while it holds one of them. */
  LOCK_ALL,
  /** Releases {@code object}. */
  UNLOCK,
  /**
   * Sets up the lock {@code object}: of {@code kind}, or as {@code value} or {@code attributes}
   * say.
   */
  INIT,
  /** Stores in the attributes {@code object} the kind that {@code value} selects. */
  SET_KIND,
  /** Waits on the condition {@code object}, dropping {@code mutex}; {@code blocking}. */
  WAIT,
  /** Wakes those that wait on the condition {@code object}. */
  SIGNAL,
  /** Sets up the semaphore {@code object} with the count {@code value}. */
  SEMAPHORE_INIT,
  /**
   * Takes from the semaphore {@code object}; {@code blocking}, {@code timeout}, {@code success}.
   */
  SEMAPHORE_WAIT,
  /** Gives to the semaphore {@code object}. */
  SEMAPHORE_POST,
  /** Waits at the barrier {@code object}. */
  BARRIER,
  /**
   * Starts a thread in {@code entry} with {@code arguments}. The handle is stored through {@code
   * object}, or is the result; {@code success}.
   */
  SPAWN,
  /** Waits for the thread whose handle is, or if {@code indirect} is stored at, {@code object}. */
  JOIN,
  /** Ends the calling thread. */
  EXIT_THREAD,
  /**
   * May call {@code entry} with {@code arguments} before it returns. Of the array {@code object},
   * it passes any element. With a flag in {@code mutex}, only the first call with that flag does.
   */
  CALLBACK,
  /**
   * Lets only the first caller with the flag {@code object} run what follows, up to the next role.
   */
  ONCE_BEGIN,
  ONCE_END,
  /** Arranges for {@code entry} to be called with {@code arguments} as the program ends. */
  AT_EXIT,
  /** Returns new memory, or stores its address through {@code object}. */
  ALLOCATE,
  /** Returns memory with the contents of {@code object}. */
  REALLOCATE,
  /** Makes or opens the message queue {@code object}, whose name or key is {@code value}. */
  QUEUE_OPEN,
  /**
   * Sends {@code value}, or if {@code indirect} what that points at, to the queue {@code object}.
   */
  QUEUE_SEND,
  /** Takes a message from the queue {@code object}. */
  QUEUE_RECEIVE,
  /**
   * Keeps {@code value}, if it is given one, under the key {@code object}. It returns what is kept
   * there, or if {@code indirect} an entry that holds it.
   */
  TABLE,
  /** Throws an exception. */
  THROW,
  /** Has no effect on locks, threads or pointers, and calls nothing that it is given. */
  IGNORE
}

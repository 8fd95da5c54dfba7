package dev.unknot.evidence;

import dev.unknot.model.Spelling;

/** All that a finding can take for granted, and the confidence that each leaves it with. */
public enum Assumption {
  SAME_OBJECT(
      Confidence.MEDIUM,
      "the threads work on the same objects",
      "Each thread reaches a lock or a field of the same kind, through a pointer. Unknot could not show that the pointers are equal, or that they differ. Check whether one object can be given to both threads."),
  POINTER_CALL(
      Confidence.MEDIUM,
      "a call through a pointer reaches the function shown",
      "The program stores this function in a pointer that can get to the call. Unknot did not show that it is there for this object at this time. Check where the pointer is set."),
  OUTSIDE_CALLBACK(
      Confidence.MEDIUM,
      "code outside the input runs a callback on any thread",
      "The function is handed to a library that has no bitcode and no model, so its thread is not known. Check the library's documentation, or describe the call in unknot.toml."),
  EXPORTED_CALL(
      Confidence.MEDIUM,
      "clients call exported functions from any thread",
      "A library has no main, so each function that it exports is taken as a thread. Check whether its contract lets clients make these calls at once."),
  CALLBACK_REENTERS(
      Confidence.MEDIUM,
      "a client's callback calls back into the library",
      "The library runs its client's function under a lock, and hands it the locked object. An exported function takes that lock again. Check whether the library's contract forbids the call."),
  PATH_CAN_RUN(
      Confidence.MEDIUM,
      "the paths can run, which the solver could not decide",
      "Each thread ran from the function that takes its first lock, but a budget ended the run of its callers, or the solver's work on it. Check whether the calls shown can lead there."),
  CALL_RESULT(
      Confidence.MEDIUM,
      "calls that were not run give what the path needs",
      "The path branches on what a call returns or writes, and the call was too deep or too large to run. Check whether it can give the values in the conditions shown."),
  LONG_RING(
      Confidence.MEDIUM,
      "there are enough such threads to close the ring",
      "Each thread locks one element and then another, and nothing orders them. No small ring closes, and larger ones are not tried. Check whether the last element leads back to the first."),
  UNTRIED_PATHS(
      Confidence.LOW,
      "some path that was not tried can run; those tried cannot",
      "The function has too many paths to rule them all out. Check whether its tests can let it get from the first step to the last."),
  CHANGED_BY_CALLEE(
      Confidence.LOW,
      "a call that was not run changes a value before a later test",
      "The fault needs a flag or count to differ from what the path last saw or set. A call in between can write that field of some object. Check whether it does so to this one."),
  CHANGED_BY_THREAD(
      Confidence.LOW,
      "another thread changes a value before a later test",
      "The fault needs two tests of one field to disagree, and the thread waits in between. Check whether any thread writes that field once the object is shared."),
  GUESSED_CALLEE(
      Confidence.LOW,
      "a call through a pointer reaches a function that only has the right signature",
      "No function was seen to be stored in the pointer, so those of its type were tried. Add the code that sets the pointer to the inputs."),
  MANY_CALLEES(
      Confidence.LOW,
      "calls through pointers reach particular functions out of several",
      "Tables of functions and virtual calls mix the callees of different objects. Check whether the object at each such call can be of the kind shown."),
  WAIT_MUTEX(
      Confidence.LOW,
      "the mutex that a wait drops is none of the locks shown as held",
      "A wait on a condition releases its mutex, and that mutex could not be matched with a held lock. Check whether it is one of them under another name."),
  FIRST_USE(
      Confidence.LOW,
      "one-time initialisation has not run yet",
      "The path goes through an initialisation several calls below a lock. Check whether something always triggers it earlier."),
  MOVED_FROM(
      Confidence.LOW,
      "an erased element still owns what its destructor releases",
      "The code seems to move an element out of its container before erasing it, which leaves the destructor nothing to do. Check whether the element is that one."),
  HEAP_STATE(
      Confidence.LOW,
      "several callees in a row each find an object in the state that they test for",
      "Each callee goes on only for some value of a field or a result, and Unknot does not track what those can be. Check the conditions along the calls."),
  LAST_REFERENCE(
      Confidence.LOW,
      "a callee's callee drops the last reference to an object",
      "The path destroys an object when its count reaches zero. Check whether a caller always keeps a reference of its own."),
  FAR_EXCEPTION(
      Confidence.LOW,
      "an exception is thrown several calls down",
      "The conditions of a distant throw are not checked. Check whether these calls can throw with these arguments."),
  CALLBACK_DURING_SETUP(
      Confidence.LOW,
      "outside code calls back while main is still setting up",
      "Main passes this place once, perhaps before the loop that makes the callbacks starts. Check when the first callback can come."),
  NO_COMMON_GATE(
      Confidence.LOW,
      "two further locks of one kind, which the threads hold, are different objects",
      "If both threads hold the same outer lock, only one can be here at a time. Check whether their objects always have one owner."),
  CALLBACK_FINDS_OBJECT(
      Confidence.LOW,
      "a client's callback uses a locked object that it is not given",
      "The library runs its client's function under a lock, which an exported function takes too. The client would have to keep the object itself. Check whether callbacks are meant to use it."),
  UNTRACED_OBJECT(
      Confidence.LOW,
      "two locks that were not traced to a common origin are one",
      "The locks are two of one kind, or lie in a part that several structures use, such as the entry of a hash table. Their pointers could not be followed back to one place. Check whether the threads work on the same structure."),
  OBJECTS_SWAP_ROLES(
      Confidence.LOW,
      "two objects of one type can swap roles",
      "One is locked under the other, far apart in the code. That is safe if they always nest one way, as a wrapper and what it wraps do. Check whether each can lead to the other."),
  UNTRIED_CONTEXTS(
      Confidence.LOW,
      "some chain of calls that was not tried can deadlock; those shown cannot",
      "The locks are taken in conflicting orders, and there were too many chains of calls to rule them all out. 'unknot inspect locks --cycle' shows the cycle."),
  JOINED_THREAD(
      Confidence.LOW,
      "the join is of the thread shown",
      "The handle could not be told from those of other threads. Check which thread it was made for."),
  UNTRIED_WAKERS(
      Confidence.LOW,
      "the ways to end the wait that were not tried are blocked too",
      "A wait is stuck only if everything that could end it is stuck, and there were too many ways to try. Check the other places that signal or post."),
  MEANT_TO_RELEASE(
      Confidence.LOW,
      "the lock is not kept on purpose, for other code to release",
      "A caller, or another exported function, releases such a lock without taking it, so this may be a hand-over. Check whether that release always follows."),
  WAITS_UNLOCKED(
      Confidence.LOW,
      "code that leaves a lock out can still come to a wait that needs it",
      "The lock is taken only in some modes, and the wait is made only in some states. Check whether a mode without the lock can reach such a state."),
  FAILED_ASSERTION(
      Confidence.LOW,
      "the function goes on after one of its assertions has failed",
      "Every path to the leak prints a failed assertion first. Check whether that can happen in a build that does not abort."),
  LOST_HOLD(
      Confidence.LOW,
      "code that was not run leaves the lock as it found it",
      "A call that can take or release this lock is deep in a recursion or has no known callee, or other code keeps the lock across several returns. Check whether that happens on the way."),
  AT_EXIT(
      Confidence.LOW,
      "a thread still runs as the program ends",
      "One access is made by a destructor or an exit handler. Check whether the other thread has been joined by then."),
  UNWINDING(
      Confidence.LOW,
      "an exception runs a destructor while the other thread uses the object",
      "One access is made only as an exception unwinds. Check whether the object is shared at that point."),
  SHARED_OBJECT(
      Confidence.LOW,
      "the threads share an object that nothing shows to be shared",
      "The accesses are to the same kind of object, and no lock guards that kind as a rule. Check whether each thread has its own."),
  CALLERS_OVERLAP(
      Confidence.LOW,
      "outside callers do not keep these calls apart",
      "No lock guards the data as a rule, so the callers may be meant to take turns. Check the library's contract."),
  SAME_ELEMENT(
      Confidence.LOW,
      "the threads can pick the same element",
      "Each thread picks its elements by a number of its own, in a way that the solver could not follow. Check whether the numbers can meet."),
  CALLS_BELONG_TOGETHER(
      Confidence.LOW,
      "the two calls are under one lock elsewhere by design",
      "The second call does not depend on the first one's result, so they may share a lock by chance. Declare or reject the pair with a [[contract]] row.");

  private final Confidence confidence;
  private final String sentence;
  private final String explanation;

  Assumption(Confidence confidence, String sentence, String explanation) {
    this.confidence = confidence;
    this.sentence = sentence;
    this.explanation = explanation;
  }

  /** The id is part of the interface. */
  public String id() {
    return Spelling.of(this);
  }

  public Confidence confidence() {
    return confidence;
  }

  /** What is taken for granted, in words that can follow "assumes". */
  public String sentence() {
    return sentence;
  }

  /** Why Unknot cannot tell, and how a reader can. */
  public String explanation() {
    return explanation;
  }
}

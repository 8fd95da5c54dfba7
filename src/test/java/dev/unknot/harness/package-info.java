/** Takes programs that tests hold as text through the compiler and the analyser, in process. */
@NullMarked
package dev.unknot.harness;

import org.jspecify.annotations.NullMarked;

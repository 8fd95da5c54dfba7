/**
 * What is known for and against a candidate: verdicts, assumptions, and the confidence that they
 * leave.
 */
@NullMarked
package dev.unknot.evidence;

import org.jspecify.annotations.NullMarked;

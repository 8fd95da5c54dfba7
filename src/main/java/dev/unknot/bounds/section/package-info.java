/** What is done while each lock is held: the work, and the calls that block. */
@NullMarked
package dev.unknot.bounds.section;

import org.jspecify.annotations.NullMarked;

package ionlines.pipeline;

import ionlines.stack.Injection;
import ionlines.stack.StackGrid;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** Makes injections of files of one kind. Several threads may read at once. */
interface InjectionReader {
    /** Takes what is read. */
    interface Taker {
        void add(Injection injection) throws InterruptedException;

        /** Hears of a file that has another rate or tuning than the first. */
        void unlike() throws InterruptedException;

        /** Tells whether more injections are of use. */
        boolean wantsMore();
    }

    /** Returns the grid of the injections, once it is known. */
    Optional<StackGrid> grid();

    /** Sorts files into those that are read together. */
    default List<List<Path>> units(List<Path> files) {
        return files.stream().map(List::of).toList();
    }

    /** Throws InputException for a file that cannot be read. */
    void read(List<Path> unit, Taker taker) throws InterruptedException;
}

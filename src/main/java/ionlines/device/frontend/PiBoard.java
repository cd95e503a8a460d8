package ionlines.device.frontend;

import com.pi4j.boardinfo.definition.BoardModel;
import com.pi4j.boardinfo.model.BoardInfo;
import com.pi4j.boardinfo.util.BoardInfoHelper;
import java.lang.reflect.Field;

/**
 * Pi4J 2.8 opens no GPIO on a board whose revision code is not in its list, which lacks most Compute Modules 5 and all
 * later revisions of other boards. It finds the pins by the chip's label, so any Raspberry Pi will do.
 */
final class PiBoard {
    /** Every Raspberry Pi since 2015 has a code of this form: bit 23 is set, and bits above it are flags. */
    private static final String REVISION_CODE = "(?i)[0-9a-f]{0,2}[89a-f][0-9a-f]{5}";

    private PiBoard() {}

    /** Makes Pi4J take an unknown Raspberry Pi for a Compute Module 5. It has no way to be told but its private field. */
    static void makeKnown() {
        BoardInfo found = BoardInfoHelper.current();
        if (found.getBoardModel() != BoardModel.UNKNOWN
                || !BoardInfoHelper.getBoardVersionCode().matches(REVISION_CODE)) {
            return;
        }
        try {
            Field helper = Class.forName(BoardInfoHelper.class.getName() + "$SingletonHelper")
                    .getDeclaredField("INSTANCE");
            Field board = BoardInfoHelper.class.getDeclaredField("boardInfo");
            helper.setAccessible(true);
            board.setAccessible(true);
            board.set(
                    helper.get(null),
                    new BoardInfo(BoardModel.COMPUTE_5, found.getOperatingSystem(), found.getJavaInfo()));
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("this is not Pi4J 2.8", e);
        }
    }
}

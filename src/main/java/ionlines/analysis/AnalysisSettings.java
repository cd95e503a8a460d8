package ionlines.analysis;

import ionlines.model.StreamInfo;
import java.util.Map;
import java.util.function.Consumer;

/** How a stream becomes line lists, in one of the modes. The values have been checked against the stream. */
public interface AnalysisSettings {
    /** Returns the mode's name in line lists. */
    String mode();

    Analysis start(StreamInfo stream, Pace pace, Consumer<FrameResult> results);

    /** Returns how many frames it pays to analyse beside the one being filled, in so much memory. */
    long usefulHelpers(long freeBytes);

    /** Returns how many source samples give so many lists. */
    long inputSamples(long lists);

    /** Returns how many source samples before a frame's first its filters read. */
    long leadSamples();

    /** Tells whether each list comes from one unbroken stretch of known length. */
    boolean contiguous();

    /** Returns the rates and sizes that follow from the settings, by name. One of them is "frame". */
    Map<String, String> facts(StreamInfo stream);

    /** Explains why a list had nothing to analyse, with the remedy. */
    String whyEmpty();

    /** Explains why so many source samples gave no list. */
    String tooShort(StreamInfo stream, long samples);
}

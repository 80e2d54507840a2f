package trellis.client;

import java.util.List;
import java.util.Map;

/**
 * One line of a plan.
 *
 * @param text the whole line, for people
 * @param action add, change, rename or remove
 * @param converted how many values take on a new type
 * @param blocking how many stored elements stand in the way; only a plan counts them
 */
public record Change(
        String text,
        String action,
        String subject,
        String change,
        long converted,
        long blocking,
        List<String> examples,
        boolean needsDrop) {

    /** What becomes of the definitions that a file leaves out. With neither, such a file is refused. */
    public enum Option {
        /** They are removed. */
        DROP,
        /** They are kept. */
        MERGE
    }

    static Change of(Map<String, Object> result) {
        return new Change(
                (String) result.get("text"),
                (String) result.get("action"),
                (String) result.get("subject"),
                (String) result.get("change"),
                ((Number) result.get("converted")).longValue(),
                ((Number) result.get("blocking")).longValue(),
                ((List<?>) result.get("examples")).stream().map(String.class::cast).toList(),
                (Boolean) result.get("needsDrop"));
    }
}

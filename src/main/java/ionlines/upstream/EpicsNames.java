package ionlines.upstream;

import com.cosylab.epics.caj.cas.util.DefaultServerImpl;
import gov.aps.jca.CAException;
import gov.aps.jca.CAStatusException;
import gov.aps.jca.cas.ProcessVariable;
import gov.aps.jca.cas.ProcessVariableAttachCallback;
import gov.aps.jca.cas.ProcessVariableEventCallback;
import gov.aps.jca.cas.ProcessVariableExistanceCallback;
import gov.aps.jca.cas.ProcessVariableExistanceCompletion;
import java.net.InetSocketAddress;

/** The process variables by name. As with a record, NAME.VAL is the same as NAME. */
final class EpicsNames extends DefaultServerImpl {
    private static String bare(String name) {
        return name.endsWith(".VAL") ? name.substring(0, name.length() - ".VAL".length()) : name;
    }

    @Override
    public ProcessVariableExistanceCompletion processVariableExistanceTest(
            String name, InetSocketAddress client, ProcessVariableExistanceCallback later) throws CAException {
        return super.processVariableExistanceTest(bare(name), client, later);
    }

    @Override
    public ProcessVariable processVariableAttach(
            String name, ProcessVariableEventCallback events, ProcessVariableAttachCallback later)
            throws CAStatusException {
        return super.processVariableAttach(bare(name), events, later);
    }
}

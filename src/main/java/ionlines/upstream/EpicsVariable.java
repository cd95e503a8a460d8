package ionlines.upstream;

import com.cosylab.epics.caj.cas.ProcessVariableEventDispatcher;
import com.cosylab.epics.caj.cas.handlers.AbstractCASResponseHandler;
import gov.aps.jca.CAStatus;
import gov.aps.jca.Monitor;
import gov.aps.jca.cas.ProcessVariable;
import gov.aps.jca.cas.ProcessVariableReadCallback;
import gov.aps.jca.cas.ProcessVariableWriteCallback;
import gov.aps.jca.cas.ServerChannel;
import gov.aps.jca.dbr.DBR;
import gov.aps.jca.dbr.DBRType;
import gov.aps.jca.dbr.GR;
import gov.aps.jca.dbr.PRECISION;
import gov.aps.jca.dbr.STS;
import gov.aps.jca.dbr.Severity;
import gov.aps.jca.dbr.TIME;
import gov.aps.jca.dbr.TimeStamp;
import java.time.Instant;
import java.util.Arrays;

/** A read-only process variable of one or more doubles. */
final class EpicsVariable extends ProcessVariable {
    private static final long EPICS_EPOCH_S =
            Instant.parse("1990-01-01T00:00:00Z").getEpochSecond();

    /** A severity and its reason. */
    enum Alarm {
        NONE(Severity.NO_ALARM, gov.aps.jca.dbr.Status.NO_ALARM),
        MINOR(Severity.MINOR_ALARM, gov.aps.jca.dbr.Status.STATE_ALARM),
        MAJOR(Severity.MAJOR_ALARM, gov.aps.jca.dbr.Status.STATE_ALARM),
        STALE(Severity.INVALID_ALARM, gov.aps.jca.dbr.Status.TIMEOUT_ALARM),
        UNDEFINED(Severity.INVALID_ALARM, gov.aps.jca.dbr.Status.UDF_ALARM);

        private final int severity;
        private final int reason;

        Alarm(Severity severity, gov.aps.jca.dbr.Status reason) {
            this.severity = severity.getValue();
            this.reason = reason.getValue();
        }
    }

    private final String unit;
    private final short decimals;
    private final double[] values;
    private Instant time = Instant.EPOCH;
    private Alarm alarm = Alarm.UNDEFINED;

    EpicsVariable(String name, int length, String unit, int decimals) {
        super(name, null);
        this.unit = unit;
        this.decimals = (short) decimals;
        values = new double[length];
        // Made here and not at the first connection, so that posting cannot race with it.
        eventCallback = new ProcessVariableEventDispatcher(this);
    }

    /** Fills the rest of a waveform with zeros. */
    void set(Instant newTime, Alarm newAlarm, double... newValues) {
        boolean alarmChanged;
        synchronized (values) {
            Arrays.fill(values, 0);
            System.arraycopy(newValues, 0, values, 0, newValues.length);
            time = newTime;
            alarmChanged = alarm != newAlarm;
            alarm = newAlarm;
        }
        post(Monitor.VALUE | Monitor.LOG | (alarmChanged ? Monitor.ALARM : 0));
    }

    /** An archiver drops an event that is no later than the one before, so the alarm has a time of its own. */
    void markStale(Instant since) {
        synchronized (values) {
            if (alarm == Alarm.STALE || alarm == Alarm.UNDEFINED) {
                return;
            }
            alarm = Alarm.STALE;
            time = since;
        }
        post(Monitor.LOG | Monitor.ALARM);
    }

    /** The library keeps the latest hundred events of each monitor, and sends them on that client's own thread. */
    private void post(int mask) {
        if (interest) {
            DBR event = AbstractCASResponseHandler.createDBRforReading(this);
            fill(event);
            eventCallback.postEvent(mask, event);
        }
    }

    private void fill(DBR out) {
        synchronized (values) {
            System.arraycopy(values, 0, out.getValue(), 0, Math.min(values.length, out.getCount()));
            if (out instanceof STS state) {
                state.setSeverity(alarm.severity);
                state.setStatus(alarm.reason);
            }
            if (out instanceof TIME stamped) {
                stamped.setTimeStamp(new TimeStamp(Math.max(0, time.getEpochSecond() - EPICS_EPOCH_S), time.getNano()));
            }
        }
        if (out instanceof GR display) {
            display.setUnits(unit);
        }
        if (out instanceof PRECISION precise) {
            precise.setPrecision(decimals);
        }
    }

    @Override
    public CAStatus read(DBR out, ProcessVariableReadCallback later) {
        fill(out);
        return CAStatus.NORMAL;
    }

    @Override
    public CAStatus write(DBR in, ProcessVariableWriteCallback later) {
        return CAStatus.NOWTACCESS;
    }

    @Override
    public ServerChannel createChannel(int clientId, int serverId, String user, String host) {
        return new ServerChannel(this, clientId, serverId, user, host) {
            @Override
            public boolean writeAccess() {
                return false;
            }
        };
    }

    @Override
    public DBRType getType() {
        return DBRType.DOUBLE;
    }

    @Override
    public int getMaxDimension() {
        return values.length > 1 ? 1 : 0;
    }

    @Override
    public int getDimensionSize(int dimension) {
        return dimension == 0 ? values.length : 0;
    }
}

using Guardian.Protocol.Network;

namespace Guardian.Grains.Accounts;

/// <summary>
/// Brings a record to the state that it should be in, whichever event changed it. The rules look at the state and never
/// at the event, so a crash or a repeated event cannot skip a step or take one twice.
/// </summary>
internal static class Reconciliation
{
    /// <summary>Runs after every event. It returns the same record when nothing follows.</summary>
    public static AccountRecord Reconcile(this AccountRecord record, RuleContext context) =>
        record
            .ExpirePreConfirmed()
            .ExpireForwards()
            .ReconcileMotions(context)
            .ReconcileBackups(context)
            .ReconcileEnrolments()
            .Defend(context)
            .AskUser(context)
            .Remind(context)
            .ReconcileEscapes(context);

    private static AccountRecord Defend(this AccountRecord record, RuleContext context) =>
        record.Kind.Defend(record, context);

    /// <summary>True while a rule has a deadline seconds away, which is too soon for the reminder.</summary>
    public static bool HasShortDeadline(this AccountRecord record) =>
        record.Guardianship.Backups.Any(backup => !backup.Started)
        || record.Guardianship.Motions.Any(motion => motion is { Automatic: true, Stage: MotionStage.Voting });
}

using Guardian.Protocol.Accounts;
using Guardian.Protocol.Network;
using Guardian.Protocol.Words;

namespace Guardian.Silo.Pages;

internal sealed class WatchOnlyPageText(AccountStatus status) : PageText(status)
{
    public override string BalancesTitle => "What is left";

    public override bool OffersGrants => false;

    public override (Tone Tone, string Headline, string Summary) Heading() =>
        Status.Incident?.Stage is IncidentStage.Open or IncidentStage.Undone
            ? (Tone.Alarm, "Was this you?", IncidentWords.NothingEnforced)
        : Denied.Count > 0 ? (Tone.Alarm, "Move your funds now", IncidentWords.NothingEnforced)
        : (Tone.Working, "Nothing needs your answer", IncidentWords.NothingEnforced);

    public override string Exposure(Headroom headroom) => "Whoever holds its key can move all of it.";

    public override IEnumerable<string> NextSteps() =>
        Denied.Count > 0
            ? ["From a device that you trust, send all that is left to a new account, and revoke open allowances."]
            : [];
}

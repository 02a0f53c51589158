using Guardian.Protocol.Accounts;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Network;
using Guardian.Protocol.Policies;
using Guardian.Protocol.Votes;

namespace Guardian.Grains.Accounts;

/// <summary>Where nothing is enforced, no key can speak for the user, so the backend does.</summary>
internal static class BackendEnrolment
{
    /// <summary>Sets the policy and the contact, with no signature.</summary>
    public static AccountRecord EnrolByBackend(
        this AccountRecord record,
        string tenant,
        Policy policy,
        Contact contact,
        RuleContext context
    )
    {
        record.CheckBackendMayEnrol(tenant);
        var issued = record.Contact?.Issued.AddSeconds(1) is { } next && next > context.Now ? next : context.Now;
        var signed = new SignedBallot(
            new(record.Chain.ChainId, record.Chain.Address, new SetContact(contact, issued), 0, 0u, issued)
        );
        record = record with
        {
            Tenancy = record.Tenancy with { Tenant = tenant },
            Chain = record.Chain with { Policy = policy },
        };
        var hash = Checked.Hash(signed);
        contact.CheckAddresses(context);
        return record.Endorse(signed, hash, answered: true, context);
    }

    public static void CheckBackendMayEnrol(this AccountRecord record, string tenant)
    {
        if (record.Tenancy.Tenant is { } other && other != tenant)
            throw TenancyRules.Taken(record);
        if (record is { Kind.IsEnforced: true, IsAbandoned: false })
            throw new GuardianException(GuardianError.WrongKindOfAccount, "The account is enrolled as a guarded one.");
    }

    /// <summary>"It was me", with no signature.</summary>
    public static AccountRecord Acknowledge(this AccountRecord record, ulong block) =>
        record.Kind.IsEnforced
            ? throw new GuardianException(
                GuardianError.WrongKindOfAccount,
                "For a guarded account, \"it was me\" needs the user's answer."
            )
            : record.ConfirmThrough(Math.Min(block, record.Followed.Block));
}

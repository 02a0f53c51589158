using Guardian.Grains.Notices;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Network;
using Guardian.Protocol.Words;

namespace Guardian.Grains.Accounts;

/// <summary>Whether a warning would get to the user, so that nobody finds out during a theft that it does not.</summary>
internal static class Reachability
{
    /// <summary>Refuses a contact with an address that can never be sent to.</summary>
    public static void CheckAddresses(this Contact contact, RuleContext context)
    {
        if (
            contact
                .Routes(context)
                .Select(route => route.Channel.AddressFault(route.Address))
                .FirstOrDefault(fault => fault is not null) is
            { } fault
        )
            throw new GuardianException(GuardianError.BadBallot, fault);
    }

    public static IEnumerable<(INoticeChannel Channel, string Address)> Routes(
        this Contact contact,
        RuleContext context
    ) =>
        from channel in context.Channels
        let address = channel.AddressIn(contact)
        where address is not null
        select (channel, address);

    public static IEnumerable<string> ContactWarnings(
        this AccountRecord record,
        Contact? contact,
        RuleContext context
    ) =>
        [
            .. from route in contact?.Routes(context) ?? []
            let fault = route.Channel.SettingsFault(route.Address)
            where fault is not null
            select $"The user cannot be warned by {route.Channel.Name}. {fault}",
            .. from forward in record.Guardianship.Forwards
            where forward.Endorsed.Ballot.Action is SetContact
            from failure in forward.Failures
            where forward.Pending.Contains(failure.Guardian)
            select $"{Wording.Sentence(context.Display.NameOf(failure.Guardian))} has not taken the enrolment, so it would neither warn the user nor vote for a lock without an answer. {failure.Reason}",
        ];
}

using System.Text.RegularExpressions;
using Guardian.Client;

namespace Guardian.Cluster.Tests.Chaos;

/// <summary>
/// A user who is robbed, and says each thing once. So if the cluster forgets what it has acknowledged, the story
/// never ends.
/// </summary>
internal sealed class Victim(ThreeSilos cluster, IGuardianClient client, User user, bool hasRecoveryKey)
{
    private const string Question = "^Was this you";

    private readonly PublicKey newOwner = PrivateKey.Generate().PublicKey;
    private int incident;

    public Address Address => user.Address;

    public IEnumerable<string> LinkTokens => Mail("").Select(mail => MailServer.LinkIn(mail).Fragment.Split('.')[1]);

    public bool HasRecoveryKey => hasRecoveryKey;

    /// <summary>A node that is catching up after an outage refuses, and says to try again.</summary>
    public Task EnrolAsync() => Patience.UntilAsync("the enrolment", async () =>
        {
            try
            {
                await user.EnrolAsync(client, new(ThreeSilos.EmailOf(user)));
                return true;
            }
            catch (GuardianException error) when (error.Message.Contains("catching up"))
            {
                return false;
            }
        });

    /// <summary>Returns once the user has been told.</summary>
    public async Task RobAsync()
    {
        await user.RobAsync();
        await MailAsync(Question);
    }

    /// <summary>Returns once the thief is locked out, and any escape has begun.</summary>
    public async Task DenyAsync()
    {
        incident = (await client.GetStatusAsync(user.Address)).Incident!.Number;
        await client.DenyAsync(user.Address, incident);
        await ChainAsync("the lock", state => hasRecoveryKey ? state.IsRotated : state.IsFrozen);
        if (hasRecoveryKey)
            return;
        await client.SubmitAsync(await user.AnswerAsync(new Propose(Party.Quorum, new NewOwnerKey(newOwner))));
        await ChainAsync("the escape to begin", state => state.Proposals.Count == 1);
    }

    /// <summary>For after the security period.</summary>
    public async Task CheckAsync()
    {
        if (!hasRecoveryKey)
        {
            await ChainAsync("the escape to complete", state => state.Owner == newOwner);
            await MailAsync("is complete");
        }

        var status = await client.GetStatusAsync(user.Address);
        Assert.Equal(ThreeSilos.EmailOf(user), status.Contact?.Email);
        Assert.NotEqual(IncidentStage.Open, status.Incident!.Stage);
        Assert.Equal(incident, status.Incident.Number);
        Assert.Equal(hasRecoveryKey ? 1 : 0, await cluster.Chain.CountEventsAsync(user, "Rotated"));
        Assert.Equal(hasRecoveryKey ? 0 : 1, await cluster.Chain.CountEventsAsync(user, "SignerEscaped"));

        // A copy keeps its id, by which a mailbox drops it.
        Assert.Single(Mail(Question).DistinctBy(mail => mail.MessageId));
    }

    private IEnumerable<MimeKit.MimeMessage> Mail(string subject) =>
        cluster.Mail.To(ThreeSilos.EmailOf(user), "wallet").Where(mail => Regex.IsMatch(mail.Subject!, subject));

    private Task MailAsync(string subject) =>
        Patience.UntilAsync($"the mail '{subject}' for {user.Address}", () => Mail(subject).Any());

    private Task ChainAsync(string what, Func<AccountState, bool> holds) =>
        Patience.UntilAsync(
            $"{what} of {user.Address}",
            async () => holds(await user.Contract.GetStateAsync()),
            pauseSeconds: 2
        );
}

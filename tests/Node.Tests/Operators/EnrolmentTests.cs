namespace Guardian.Node.Tests.Operators;

public sealed class EnrolmentTests : TwoGuardiansTest
{
    private static readonly Contact Ada = new("ada@example.org");

    [Fact]
    public async Task Enrolment_warns_of_each_channel_that_is_off_and_of_a_guardian_that_refuses_the_node()
    {
        Guardians[0].Peers = [];
        await Task.WhenAll(Wallet.StartAsync(hasMail: false), Guardians[0].StartAsync(), Guardians[1].StartAsync());

        var motion = await SetAsync(Ada with { Webhook = "https://wallet.example/hook" }, DateTimeOffset.UtcNow);

        Assert.Equal(
            [
                "The user cannot be warned by email. This node has no settings for that channel.",
                "The user cannot be warned by webhook. This node has no settings for that channel.",
            ],
            motion.Warnings!.Take(2)
        );
        var status = await Wallet.Client.UntilAsync(User.Address, "the guardian's refusal", status =>
            status.Warnings.Any(warning =>
                warning.StartsWith("The guardian Acme has not taken", StringComparison.Ordinal)
                && warning.Contains("401")
            )
        );
        Assert.Empty(motion.Warnings!.Except(status.Warnings));
    }

    [Fact]
    public async Task Each_new_contact_gets_a_first_message_and_one_that_would_change_nothing_is_refused()
    {
        await Wallet.StartAsync();
        var now = DateTimeOffset.UtcNow;

        await SetAsync(Ada, now);

        Assert.Equal(Ada.Email, (await Wallet.ReceivesAsync("Your account is protected")).Notice.To);
        var older = await Assert.ThrowsAsync<GuardianException>(() =>
            SetAsync(new("old@example.org"), now.AddMinutes(-1))
        );
        Assert.Contains("only a later one replaces it", older.Message);
        var unsendable = await Assert.ThrowsAsync<GuardianException>(() =>
            SetAsync(new("ada.@mail.example"), now.AddMinutes(1))
        );
        Assert.Contains("Mail cannot be sent to that address", unsendable.Message);
        Assert.Equal(Ada, (await Wallet.Client.GetStatusAsync(User.Address)).Contact);
    }

    private async Task<Motion> SetAsync(Contact contact, DateTimeOffset issued) =>
        await Wallet.Client.EnrolAsync(await User.AnswerAsync(new SetContact(contact, issued)));
}

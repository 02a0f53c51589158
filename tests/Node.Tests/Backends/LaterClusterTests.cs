using System.Text.Json;
using Guardian.Client;
using Guardian.Node.Tests.Rules;
using Guardian.Protocol;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Serialization;

namespace Guardian.Node.Tests.Backends;

public sealed class LaterClusterTests
{
    [Fact]
    public async Task Client_reads_a_reply_with_values_that_it_does_not_know_and_signs_none_of_them()
    {
        var scene = new Scene();
        scene.Happens(Scene.Transfer(100));
        scene.Submit(new(scene.Draft(new MakeChange(Thief.FreshOwner()))));

        // The bytes of a later cluster: each name gives way to another of its length.
        using var closed = Loopback.Reserve();
        await using var backend = new ServiceCollection()
            .AddGuardianClient(options => (options.Gateways, options.ApiKey) = ([$"{closed.LocalEndPoint}"], "key"))
            .BuildServiceProvider();
        var wire = backend.GetRequiredService<Connection>().Cluster.ServiceProvider.GetRequiredService<Serializer>();
        var latin = System.Text.Encoding.Latin1;
        var later = latin
            .GetString(wire.SerializeToArray(scene.Status))
            .Replace("near_cap", "new_kind")
            .Replace("set_contact", "new_command")
            .Replace("owner_key", "new_thing");

        var status = wire.Deserialize<AccountStatus>(latin.GetBytes(later))!;

        Assert.Equal((IncidentStage.Open, scene.Chain.Owner), (status.Incident!.Stage, status.Chain.Owner));
        Assert.False(Enum.IsDefined(Assert.Single(status.Incident.Causes).Kind));
        Assert.Equal(2, status.Motions.Count);
        Assert.All(status.Motions, motion => Assert.Throws<FormatException>(() => motion.Signed.Ballot.Hash()));
        Assert.Throws<GuardianException>(() => Packed.Of(status.Motions[0].Signed));
        Assert.Contains("\"kind\":\"unknown\"", JsonSerializer.Serialize(status, ProtocolJson.ForReplies));
    }

    [Theory]
    [InlineData("""{"type": "new_command"}""", "new_command")]
    [InlineData("""{"type": "run_calls", "calls": {}}""", "$.calls")]
    [InlineData("""{"type": "run_calls", "calls": null}""", "calls")]
    [InlineData("""{"type": "run_calls"}""", "'calls'")]
    [InlineData("""{"type": "cancel_proposal", "party": "new_party", "id": "0x1"}""", "$.party")]
    [InlineData("{}", "type")]
    public void Node_refuses_such_a_request_and_names_the_member_but_no_class(string body, string member)
    {
        var error = Assert.Throws<GuardianException>(() =>
            Packed.Parse<AccountAction>(System.Text.Encoding.UTF8.GetBytes(body))
        );

        Assert.Contains(member, error.Message, StringComparison.OrdinalIgnoreCase);
        Assert.DoesNotMatch(@"(Guardian|System)\.", error.Message);
    }
}

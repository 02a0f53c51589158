using System.Text.Json.Nodes;
using Guardian.Starknet.Messages;

namespace Guardian.Starknet.Tests.Messages;

public class TypedDataTests
{
    [Fact]
    public void Real_messages_give_their_published_hashes()
    {
        foreach (var entry in SharedJson.Read("typed-data/expected.json").Items())
        {
            var message = TypedData.Parse(
                File.ReadAllBytes(Prerequisites.SharedData("typed-data/" + entry.Text("file")))
            );
            Assert.Equal(entry.Number("message_hash"), message.MessageHash(Address.Parse(entry.Text("account"))));
        }
    }

    [Fact]
    public void A_type_is_followed_by_those_that_it_reaches_in_order_of_name() =>
        Assert.Equal(
            """
            "Note"("value":"Choice")"Choice"("None":(),"Some":("u256","felt*"))"u256"("low":"u128","high":"u128")
            """,
            TypedData.Parse(Message("enum", """{"None": []}""", "Choice").ToJsonString()).EncodeType("Note")
        );

    [Theory]
    [InlineData("u128", "-1", null, "message.value must be a whole number in the range of u128")]
    [InlineData("u128", "1.5", null, "range of u128")]
    [InlineData("u128", "\"0x100000000000000000000000000000000\"", null, "range of u128")]
    [InlineData("i128", "\"0x80000000000000000000000000000000\"", null, "range of i128")]
    [InlineData("felt", "\"0x800000000000011000000000000000000000000000000000000000000000001\"", null, "range of felt")]
    [InlineData("ContractAddress", "\"alice\"", null, "range of ContractAddress")]
    [InlineData("shortstring", "\"thirty-two characters of text...\"", null, "up to 31 characters")]
    [InlineData("string", "\"a\\tb\"", null, "ASCII text")]
    [InlineData("string", "\"é\"", null, "ASCII text")]
    [InlineData("bool", "1", null, "true or false")]
    [InlineData("felt", "null", null, "message.value is missing")]
    [InlineData("felt*", "1", null, "must be an array")]
    [InlineData("u256", "{\"low\": 1}", null, "message.value.high is missing")]
    [InlineData("u64", "1", null, "has the type 'u64'")]
    [InlineData("enum", "{}", null, "types.Note[0].contains is missing")]
    [InlineData("enum", "{}", "Choice", "exactly one variant")]
    [InlineData("enum", "{\"Other\": []}", "Choice", "is not a variant")]
    [InlineData("enum", "{\"Some\": [1]}", "Choice", "must hold 2 values")]
    [InlineData("enum", "{\"Some\": []}", "Absent", "not declared")]
    [InlineData("merkletree", "[]", "felt", "without leaves")]
    [InlineData("merkletree", "[[1]]", "felt*", "not an array")]
    public void A_bad_value_is_named(string type, string value, string? contains, string expected) =>
        AssertRefused(Message(type, value, contains), expected);

    [Theory]
    [InlineData("u256", "[]", "redefines a type")]
    [InlineData("felt", "[]", "redefines a type")]
    [InlineData("A*", "[]", "has a name that")]
    [InlineData("A", """[{"name": "a", "type": "A"}, {"name": "a", "type": "A"}]""", "two members named 'a'")]
    public void A_bad_type_is_named(string name, string members, string expected)
    {
        var message = Message("felt", "1");
        message["types"]![name] = JsonNode.Parse(members);
        AssertRefused(message, expected);
    }

    [Fact]
    public void Other_revisions_are_refused()
    {
        var message = Message("felt", "1");
        message["domain"]!["revision"] = "2";
        AssertRefused(message, "domain.revision must be 1");
        AssertRefused(
            JsonNode.Parse(message.ToJsonString().Replace("StarknetDomain", "StarkNetDomain"))!,
            "revision 0"
        );
    }

    [Fact]
    public void Size_depth_and_the_number_of_types_are_limited()
    {
        AssertRefused(Message("string", $"\"{new string('a', TypedData.MaxBytes)}\""), "limit of 1 MiB");
        AssertRefused(Message("felt" + new string('*', 40), new string('[', 40) + new string(']', 40)), "depth of 32");

        var message = Message("felt", "1");
        for (var i = 0; i < TypedData.MaxTypes; i++)
            message["types"]![$"T{i}"] = new JsonArray();
        AssertRefused(message, "more than 128 types");
    }

    private static void AssertRefused(JsonNode message, string expected) =>
        Assert.Contains(
            expected,
            Assert.Throws<FormatException>(() => TypedData.Parse(message.ToJsonString())).Message
        );

    private static JsonNode Message(string type, string value, string? contains = null) =>
        JsonNode.Parse(
            $$"""
            {
              "types": {
                "StarknetDomain": [{"name": "name", "type": "shortstring"},
                    {"name": "revision", "type": "shortstring"}],
                "Note": [{"name": "value", "type": "{{type}}", "contains": {{(
                contains is null ? "null" : $"\"{contains}\""
            )}} }],
                "Choice": [{"name": "None", "type": "()"}, {"name": "Some", "type": "(u256,felt*)"}]
              },
              "primaryType": "Note",
              "domain": {"name": "Test", "revision": "1"},
              "message": {"value": {{value}} }
            }
            """
        )!;
}

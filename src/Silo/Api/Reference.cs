using System.Text.Json;
using System.Text.Json.Serialization;
using Guardian.Protocol;
using Guardian.Protocol.Network;
using Guardian.Silo.Http;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.OpenApi;
using Scalar.AspNetCore;

namespace Guardian.Silo.Api;

/// <summary>
/// The OpenAPI document of /v1, written from the routes and types themselves, and the page that shows it.
/// </summary>
internal static class Reference
{
    public const string Name = "v1";

    private const string DocumentPath = "/openapi/{documentName}.json",
        Scheme = "api_key",
        Problem = "Problem";

    private const string Hex = "^0x[0-9a-fA-F]{1,64}$";

    /// <summary>The types that write their own JSON.</summary>
    private static readonly Dictionary<Type, (string Pattern, string Description)> Texts = new()
    {
        [typeof(Felt)] = (Hex, "A field element."),
        [typeof(Address)] = (Hex, "A contract's address."),
        [typeof(PublicKey)] = (Hex, "A Stark public key; 0x0 for none."),
        [typeof(Amount)] = ("^[0-9]{1,78}$", "In the token's smallest unit."),
    };

    public static IServiceCollection AddReference(this IServiceCollection services) =>
        services
            .ConfigureHttpJsonOptions(http =>
            {
                // They serve only to describe the types, which ProtocolJson reads and writes.
                var (json, ours) = (http.SerializerOptions, ProtocolJson.Options);
                (json.PropertyNamingPolicy, json.NumberHandling) = (
                    ours.PropertyNamingPolicy,
                    JsonNumberHandling.Strict
                );
                json.RespectRequiredConstructorParameters = ours.RespectRequiredConstructorParameters;
                json.IgnoreReadOnlyProperties = ours.IgnoreReadOnlyProperties;
                foreach (var converter in ours.Converters.OfType<JsonStringEnumConverter>())
                    json.Converters.Add(converter);
            })
            .AddOpenApi(Name, options =>
            {
                options.ShouldInclude = route => route.GroupName == Name;
                options
                    .AddDocumentTransformer(Describe)
                    .AddOperationTransformer(Describe)
                    .AddSchemaTransformer(Describe);
            });

    public static void MapReference(this WebApplication app)
    {
        app.MapOpenApi(DocumentPath);
        app.MapScalarApiReference("/reference", page =>
                page.WithTitle("Guardian API")
                    .WithOpenApiRoutePattern(DocumentPath)
                    .DisableDefaultFonts()
                    .DisableTelemetry()
                    .DisableAgent()
                    .HideClientButton()
                    .HideDeveloperTools()
            )
            .WithMetadata(PagePolicy.Scripted);
    }

    private static Task Describe(
        OpenApiDocument document,
        OpenApiDocumentTransformerContext context,
        CancellationToken _
    )
    {
        document.Info = new()
        {
            Title = "Guardian",
            Version = "1",
            Description =
                "A wallet backend's way into its cluster. Every call is safe to repeat. Later versions add "
                + $"members, codes and kinds of event, so pass over unknown ones. A body holds at most "
                + $"{Packed.MaxBytes >> 10} "
                + $"KiB and {ProtocolJson.Options.MaxDepth} levels.",
        };
        document.Servers = [new() { Url = "/" }];
        document.AddComponent<IOpenApiSecurityScheme>(
            Scheme,
            new OpenApiSecurityScheme
            {
                Type = SecuritySchemeType.Http,
                Scheme = "bearer",
                Description = "A key from `guardian tenant add`.",
            }
        );
        document.Security = [new() { [new(Scheme, document)] = [] }];
        document.AddComponent<IOpenApiSchema>(
            Problem,
            new OpenApiSchema
            {
                Type = JsonSchemaType.Object,
                Required = new HashSet<string> { "status", "code", "detail" },
                Properties = new Dictionary<string, IOpenApiSchema>
                {
                    ["status"] = new OpenApiSchema { Type = JsonSchemaType.Integer },
                    ["code"] = Text($"Stable. So far one of: {string.Join(", ", Refusal.ApiCodes)}."),
                    ["detail"] = Text("For people. It may change."),
                },
            }
        );
        return Task.CompletedTask;
    }

    private static Task Describe(
        OpenApiOperation operation,
        OpenApiOperationTransformerContext context,
        CancellationToken _
    )
    {
        var route = context.Description;
        operation.Parameters =
        [
            .. route
                .ActionDescriptor.EndpointMetadata.OfType<QueryParameter>()
                .Select(query => new OpenApiParameter
                {
                    Name = query.Name,
                    In = ParameterLocation.Query,
                    Description = query.Description,
                    Schema = query.IsAddress ? Text(pattern: Hex) : new OpenApiSchema { Type = JsonSchemaType.Integer },
                }),
        ];
        if (route.RelativePath!.Contains("{account}", StringComparison.Ordinal))
        {
            operation.Parameters.Add(
                new OpenApiParameter
                {
                    Name = "account",
                    In = ParameterLocation.Path,
                    Required = true,
                    Schema = Text(pattern: Hex),
                }
            );
        }

        if (route.HttpMethod != HttpMethods.Get)
        {
            operation.Parameters.Add(
                new OpenApiParameter
                {
                    Name = StoredReplies.Header,
                    In = ParameterLocation.Header,
                    Description = "For a day, the same request with the same key gets its first successful reply.",
                    Schema = Text(pattern: $"^[!-~]{{1,{StoredReplies.MaxKeyLength}}}$"),
                }
            );
        }

        operation.Responses!["default"] = new OpenApiResponse
        {
            Description = "A refusal. After 429 or 503, try again.",
            Content = new Dictionary<string, OpenApiMediaType>
            {
                ["application/problem+json"] = new() { Schema = new OpenApiSchemaReference(Problem, context.Document) },
            },
        };
        return Task.CompletedTask;
    }

    private static Task Describe(OpenApiSchema schema, OpenApiSchemaTransformerContext context, CancellationToken _)
    {
        var info = context.JsonTypeInfo;
        var type = Nullable.GetUnderlyingType(info.Type) ?? info.Type;
        if (Texts.TryGetValue(type, out var text))
        {
            (schema.Type, schema.Pattern, schema.Description) = (JsonSchemaType.String, text.Pattern, text.Description);
        }
        else if (type == typeof(TimeSpan))
        {
            (schema.Type, schema.Pattern) = (JsonSchemaType.Integer, null);
        }
        else if (type == typeof(Signature))
        {
            (schema.Type, schema.Required) = (JsonSchemaType.Object, new HashSet<string> { "r", "s" });
            schema.Properties = schema.Required.ToDictionary(half => half, IOpenApiSchema (_) => Text(pattern: Hex));
        }
        else if (type == typeof(JsonElement))
        {
            (schema.Type, schema.Description) = (JsonSchemaType.Object, "SNIP-12 revision 1, as any wallet signs it.");
        }
        else if (info.ElementType is { } element && Texts.TryGetValue(element, out text))
        {
            schema.Items = Text(text.Description, text.Pattern);
        }

        // A comment that was wrapped in the source is one paragraph here.
        schema.Description = schema.Description?.ReplaceLineEndings(" ");

        // What C# works out from the other members is not sent.
        foreach (var derived in info.Properties.Where(member => member is { Set: null, AssociatedParameter: null }))
            schema.Properties?.Remove(derived.Name);
        return Task.CompletedTask;
    }

    private static OpenApiSchema Text(string? description = null, string? pattern = null) =>
        new()
        {
            Type = JsonSchemaType.String,
            Description = description,
            Pattern = pattern,
        };
}

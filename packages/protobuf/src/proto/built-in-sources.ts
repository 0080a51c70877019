// The names, types and numbers that the published files declare. built-in.ts adds the syntax and package of Google's.

const WRAPPED = {
  Double: 'double',
  Float: 'float',
  Int64: 'int64',
  UInt64: 'uint64',
  Int32: 'int32',
  UInt32: 'uint32',
};

const wrappers = () =>
  Object.entries({ ...WRAPPED, Bool: 'bool', String: 'string', Bytes: 'bytes' })
    .map(([name, type]) => `message ${name}Value { ${type} value = 1; }`)
    .join('');

/** By path under `google/`. */
export const GOOGLE: Partial<Record<string, string>> = {
  'protobuf/any': 'message Any { string type_url = 1; bytes value = 2; }',
  'protobuf/duration': 'message Duration { int64 seconds = 1; int32 nanos = 2; }',
  'protobuf/timestamp': 'message Timestamp { int64 seconds = 1; int32 nanos = 2; }',
  'protobuf/empty': 'message Empty {}',
  'protobuf/field_mask': 'message FieldMask { repeated string paths = 1; }',
  'protobuf/source_context': 'message SourceContext { string file_name = 1; }',
  'protobuf/wrappers': /* @__PURE__ */ wrappers(),
  'protobuf/struct': `
    message Struct { map<string, Value> fields = 1; }
    message Value {
      oneof kind {
        NullValue null_value = 1; double number_value = 2; string string_value = 3; bool bool_value = 4;
        Struct struct_value = 5; ListValue list_value = 6;
      }
    }
    enum NullValue { NULL_VALUE = 0; }
    message ListValue { repeated Value values = 1; }`,
  'protobuf/type': `
    import "google/protobuf/any.proto"; import "google/protobuf/source_context.proto";
    message Type {
      string name = 1; repeated Field fields = 2; repeated string oneofs = 3; repeated Option options = 4;
      SourceContext source_context = 5; Syntax syntax = 6; string edition = 7;
    }
    message Field {
      Kind kind = 1; Cardinality cardinality = 2; int32 number = 3; string name = 4; string type_url = 6;
      int32 oneof_index = 7; bool packed = 8; repeated Option options = 9; string json_name = 10;
      string default_value = 11;
      enum Kind {
        TYPE_UNKNOWN = 0; TYPE_DOUBLE = 1; TYPE_FLOAT = 2; TYPE_INT64 = 3; TYPE_UINT64 = 4; TYPE_INT32 = 5;
        TYPE_FIXED64 = 6; TYPE_FIXED32 = 7; TYPE_BOOL = 8; TYPE_STRING = 9; TYPE_GROUP = 10; TYPE_MESSAGE = 11;
        TYPE_BYTES = 12; TYPE_UINT32 = 13; TYPE_ENUM = 14; TYPE_SFIXED32 = 15; TYPE_SFIXED64 = 16; TYPE_SINT32 = 17;
        TYPE_SINT64 = 18;
      }
      enum Cardinality {
        CARDINALITY_UNKNOWN = 0; CARDINALITY_OPTIONAL = 1; CARDINALITY_REQUIRED = 2; CARDINALITY_REPEATED = 3;
      }
    }
    message Enum {
      string name = 1; repeated EnumValue enumvalue = 2; repeated Option options = 3; SourceContext source_context = 4;
      Syntax syntax = 5; string edition = 6;
    }
    message EnumValue { string name = 1; int32 number = 2; repeated Option options = 3; }
    message Option { string name = 1; Any value = 2; }
    enum Syntax { SYNTAX_PROTO2 = 0; SYNTAX_PROTO3 = 1; SYNTAX_EDITIONS = 2; }`,
  'protobuf/api': `
    import "google/protobuf/source_context.proto"; import "google/protobuf/type.proto";
    message Api {
      string name = 1; repeated Method methods = 2; repeated Option options = 3; string version = 4;
      SourceContext source_context = 5; repeated Mixin mixins = 6; Syntax syntax = 7; string edition = 8;
    }
    message Method {
      string name = 1; string request_type_url = 2; bool request_streaming = 3; string response_type_url = 4;
      bool response_streaming = 5; repeated Option options = 6; Syntax syntax = 7; string edition = 8;
    }
    message Mixin { string name = 1; string root = 2; }`,
  'protobuf/compiler/plugin': `
    import "google/protobuf/descriptor.proto";
    message Version {
      optional int32 major = 1; optional int32 minor = 2; optional int32 patch = 3; optional string suffix = 4;
    }
    message CodeGeneratorRequest {
      repeated string file_to_generate = 1; optional string parameter = 2; repeated FileDescriptorProto proto_file = 15;
      repeated FileDescriptorProto source_file_descriptors = 17; optional Version compiler_version = 3;
    }
    message CodeGeneratorResponse {
      optional string error = 1; optional uint64 supported_features = 2; optional int32 minimum_edition = 3;
      optional int32 maximum_edition = 4; repeated File file = 15;
      enum Feature { FEATURE_NONE = 0; FEATURE_PROTO3_OPTIONAL = 1; FEATURE_SUPPORTS_EDITIONS = 2; }
      message File {
        optional string name = 1; optional string insertion_point = 2; optional string content = 15;
        optional GeneratedCodeInfo generated_code_info = 16;
      }
    }`,
  'api/http': `
    message Http { repeated HttpRule rules = 1; bool fully_decode_reserved_expansion = 2; }
    message HttpRule {
      string selector = 1;
      oneof pattern {
        string get = 2; string put = 3; string post = 4; string delete = 5; string patch = 6;
        CustomHttpPattern custom = 8;
      }
      string body = 7; string response_body = 12; repeated HttpRule additional_bindings = 11;
    }
    message CustomHttpPattern { string kind = 1; string path = 2; }`,
  'api/annotations': `
    import "google/api/http.proto"; import "google/protobuf/descriptor.proto";
    extend google.protobuf.MethodOptions { HttpRule http = 72295728; }`,
};

/** The files that an API imports to annotate its declarations. */
export const GOOGLE_OPTIONS: Partial<Record<string, string>> = {
  'api/field_behavior': `
    extend google.protobuf.FieldOptions { repeated FieldBehavior field_behavior = 1052 [packed = false]; }
    enum FieldBehavior {
      FIELD_BEHAVIOR_UNSPECIFIED = 0; OPTIONAL = 1; REQUIRED = 2; OUTPUT_ONLY = 3; INPUT_ONLY = 4; IMMUTABLE = 5;
      UNORDERED_LIST = 6; NON_EMPTY_DEFAULT = 7; IDENTIFIER = 8;
    }`,
  'api/field_info': `
    extend google.protobuf.FieldOptions { FieldInfo field_info = 291403980; }
    message FieldInfo {
      Format format = 1; repeated TypeReference referenced_types = 2;
      enum Format { FORMAT_UNSPECIFIED = 0; UUID4 = 1; IPV4 = 2; IPV6 = 3; IPV4_OR_IPV6 = 4; }
    }
    message TypeReference { string type_name = 1; }`,
  'api/resource': `
    extend google.protobuf.FieldOptions { ResourceReference resource_reference = 1055; }
    extend google.protobuf.FileOptions { repeated ResourceDescriptor resource_definition = 1053; }
    extend google.protobuf.MessageOptions { ResourceDescriptor resource = 1053; }
    message ResourceDescriptor {
      string type = 1; repeated string pattern = 2; string name_field = 3; History history = 4; string plural = 5;
      string singular = 6; repeated Style style = 10;
      enum History { HISTORY_UNSPECIFIED = 0; ORIGINALLY_SINGLE_PATTERN = 1; FUTURE_MULTI_PATTERN = 2; }
      enum Style { STYLE_UNSPECIFIED = 0; DECLARATIVE_FRIENDLY = 1; }
    }
    message ResourceReference { string type = 1; string child_type = 2; }`,
  'api/routing': `
    extend google.protobuf.MethodOptions { RoutingRule routing = 72295729; }
    message RoutingRule { repeated RoutingParameter routing_parameters = 2; }
    message RoutingParameter { string field = 1; string path_template = 2; }`,
  'api/visibility': `
    extend google.protobuf.EnumOptions { VisibilityRule enum_visibility = 72295727; }
    extend google.protobuf.EnumValueOptions { VisibilityRule value_visibility = 72295727; }
    extend google.protobuf.FieldOptions { VisibilityRule field_visibility = 72295727; }
    extend google.protobuf.MessageOptions { VisibilityRule message_visibility = 72295727; }
    extend google.protobuf.MethodOptions { VisibilityRule method_visibility = 72295727; }
    extend google.protobuf.ServiceOptions { VisibilityRule api_visibility = 72295727; }
    message Visibility { repeated VisibilityRule rules = 1; }
    message VisibilityRule { string selector = 1; string restriction = 2; }`,
  'api/launch_stage': `
    enum LaunchStage {
      LAUNCH_STAGE_UNSPECIFIED = 0; UNIMPLEMENTED = 6; PRELAUNCH = 7; EARLY_ACCESS = 1; ALPHA = 2; BETA = 3; GA = 4;
      DEPRECATED = 5;
    }`,
  'api/client': `
    import "google/api/launch_stage.proto"; import "google/protobuf/duration.proto";
    extend google.protobuf.MethodOptions { repeated string method_signature = 1051; }
    extend google.protobuf.ServiceOptions {
      string default_host = 1049; string oauth_scopes = 1050; string api_version = 525000001;
    }
    message CommonLanguageSettings {
      string reference_docs_uri = 1; repeated ClientLibraryDestination destinations = 2;
      SelectiveGapicGeneration selective_gapic_generation = 3;
    }
    message ClientLibrarySettings {
      string version = 1; LaunchStage launch_stage = 2; bool rest_numeric_enums = 3; JavaSettings java_settings = 21;
      CppSettings cpp_settings = 22; PhpSettings php_settings = 23; PythonSettings python_settings = 24;
      NodeSettings node_settings = 25; DotnetSettings dotnet_settings = 26; RubySettings ruby_settings = 27;
      GoSettings go_settings = 28;
    }
    message Publishing {
      repeated MethodSettings method_settings = 2; string new_issue_uri = 101; string documentation_uri = 102;
      string api_short_name = 103; string github_label = 104; repeated string codeowner_github_teams = 105;
      string doc_tag_prefix = 106; ClientLibraryOrganization organization = 107;
      repeated ClientLibrarySettings library_settings = 109; string proto_reference_documentation_uri = 110;
      string rest_reference_documentation_uri = 111;
    }
    message JavaSettings {
      string library_package = 1; map<string, string> service_class_names = 2; CommonLanguageSettings common = 3;
    }
    message CppSettings { CommonLanguageSettings common = 1; }
    message PhpSettings { CommonLanguageSettings common = 1; string library_package = 2; }
    message PythonSettings {
      CommonLanguageSettings common = 1; ExperimentalFeatures experimental_features = 2;
      message ExperimentalFeatures {
        bool rest_async_io_enabled = 1; bool protobuf_pythonic_types_enabled = 2; bool unversioned_package_disabled = 3;
      }
    }
    message NodeSettings { CommonLanguageSettings common = 1; }
    message DotnetSettings {
      CommonLanguageSettings common = 1; map<string, string> renamed_services = 2;
      map<string, string> renamed_resources = 3; repeated string ignored_resources = 4;
      repeated string forced_namespace_aliases = 5; repeated string handwritten_signatures = 6;
    }
    message RubySettings { CommonLanguageSettings common = 1; }
    message GoSettings { CommonLanguageSettings common = 1; map<string, string> renamed_services = 2; }
    message MethodSettings {
      string selector = 1; LongRunning long_running = 2; repeated string auto_populated_fields = 3;
      BatchingConfigProto batching = 4;
      message LongRunning {
        google.protobuf.Duration initial_poll_delay = 1; float poll_delay_multiplier = 2;
        google.protobuf.Duration max_poll_delay = 3; google.protobuf.Duration total_poll_timeout = 4;
      }
    }
    enum ClientLibraryOrganization {
      CLIENT_LIBRARY_ORGANIZATION_UNSPECIFIED = 0; CLOUD = 1; ADS = 2; PHOTOS = 3; STREET_VIEW = 4; SHOPPING = 5;
      GEO = 6; GENERATIVE_AI = 7;
    }
    enum ClientLibraryDestination { CLIENT_LIBRARY_DESTINATION_UNSPECIFIED = 0; GITHUB = 10; PACKAGE_MANAGER = 20; }
    message SelectiveGapicGeneration { repeated string methods = 1; bool generate_omitted_as_internal = 2; }
    message BatchingConfigProto { BatchingSettingsProto thresholds = 1; BatchingDescriptorProto batch_descriptor = 2; }
    message BatchingSettingsProto {
      int32 element_count_threshold = 1; int64 request_byte_threshold = 2; google.protobuf.Duration delay_threshold = 3;
      int32 element_count_limit = 4; int32 request_byte_limit = 5; int32 flow_control_element_limit = 6;
      int32 flow_control_byte_limit = 7; FlowControlLimitExceededBehaviorProto flow_control_limit_exceeded_behavior = 8;
    }
    enum FlowControlLimitExceededBehaviorProto { UNSET_BEHAVIOR = 0; THROW_EXCEPTION = 1; BLOCK = 2; IGNORE = 3; }
    message BatchingDescriptorProto {
      string batched_field = 1; repeated string discriminator_fields = 2; string subresponse_field = 3;
    }`,
};

/** protobuf-net's. */
export const BCL = `
  syntax = "proto3"; package bcl;
  message TimeSpan {
    sint64 value = 1; TimeSpanScale scale = 2;
    enum TimeSpanScale { DAYS = 0; HOURS = 1; MINUTES = 2; SECONDS = 3; MILLISECONDS = 4; TICKS = 5; MINMAX = 15; }
  }
  message DateTime {
    sint64 value = 1; TimeSpanScale scale = 2; DateTimeKind kind = 3;
    enum TimeSpanScale { DAYS = 0; HOURS = 1; MINUTES = 2; SECONDS = 3; MILLISECONDS = 4; TICKS = 5; MINMAX = 15; }
    enum DateTimeKind { UNSPECIFIED = 0; UTC = 1; LOCAL = 2; }
  }
  message NetObjectProxy {
    int32 existingObjectKey = 1; int32 newObjectKey = 2; int32 existingTypeKey = 3; int32 newTypeKey = 4;
    string typeName = 8; bytes payload = 10;
  }
  message Guid { fixed64 lo = 1; fixed64 hi = 2; }
  message Decimal { uint64 lo = 1; uint32 hi = 2; uint32 signScale = 3; }`;
